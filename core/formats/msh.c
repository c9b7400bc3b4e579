/* Gmsh's MSH 1, 2, 4.0 and 4.1, as text or binary. */
#include <stdlib.h>

#include "formats/msh_elements.h"
#include "formats/msh_groups.h"
#include "formats/readers.h"

static const ValueType INT = {VALUE_SIGNED, 4}, DOUBLE = {VALUE_REAL, 8};

typedef struct Msh {
    Scanner *in;
    Soup *soup;
    enum { MSH_1, MSH_2, MSH_40, MSH_41 } version;
    ValueType count_type, tag_type; /* the latter of nodes and elements */
    size_t tags_in_order;           /* so many first nodes have the tags 1, 2, ... */
    size_t node_count;
    Table later_nodes;
    MshGroups groups;
} Msh;

static size_t read_count(Msh *msh, const char *items) {
    int64_t count =
        msh->version >= MSH_40 ? scan_whole_value(msh->in, msh->count_type) : scan_integer(msh->in);
    return scan_check_count(msh->in, count, 2, items);
}

/* Binary data begin on the next line. */
static void begin_data(Msh *msh) {
    if (msh->in->binary)
        scan_line(msh->in);
}

static void read_format(Msh *msh) {
    static const char *const NAMES[][2] = {[MSH_2] = {"MSH 2 ASCII", "MSH 2 binary"},
                                           [MSH_40] = {"MSH 4.0 ASCII", "MSH 4.0 binary"},
                                           [MSH_41] = {"MSH 4.1 ASCII", "MSH 4.1 binary"}};
    Scanner *in = msh->in;
    double version = scan_real(in);
    in->decimal_sign = 0;
    bool binary = scan_integer(in) != 0;
    int64_t size = scan_integer(in);
    if (version < 2 || (version >= 3 && version < 4) || version > 4.15)
        scan_fail(in, "this version of the format is unknown. Export it as version 4.1 or 2.2.");
    if (binary != in->binary || (binary && size != 8 && (size != 4 || version < 4.05)))
        scan_fail(in, "the file type or the data size is wrong. Export the mesh again as ASCII.");
    if (!scan_ok(in))
        return;
    msh->version = version < 4.05 ? MSH_40 : MSH_41;
    if (version < 3)
        msh->version = MSH_2;
    msh->soup->format = NAMES[msh->version][binary];
    msh->count_type = (ValueType){VALUE_UNSIGNED, size == 4 ? 4 : 8};
    msh->tag_type = msh->version == MSH_41 ? msh->count_type : INT;
    if (binary) {
        begin_data(msh);
        in->big_endian = scan_remaining(in) && *in->at == 0;
        if (scan_whole_value(in, INT) != 1)
            scan_fail(in, "the byte-order mark is damaged. Export the mesh again.");
    }
}

static void read_physical_names(Msh *msh) {
    Scanner *in = msh->in;
    size_t count = scan_check_count(in, scan_integer(in), 2, "names");
    for (size_t i = 0; i < count && scan_ok(in); i++) {
        /* Version 2.0 gives no dimension. */
        int64_t first = scan_integer(in);
        bool has_dimension = scan_more(in) && *in->at != '"';
        int64_t tag = has_dimension ? scan_integer(in) : first;
        Word name = scan_line(in);
        if (name.length >= 2 && name.text[0] == '"' && name.text[name.length - 1] == '"')
            name = (Word){name.text + 1, name.length - 2};
        for (int dimension = 2; dimension <= 3; dimension++)
            if (!has_dimension || dimension == first)
                msh_groups_name(&msh->groups, dimension, tag, name);
    }
}

static void read_entity(Msh *msh, int dimension, bool partitioned) {
    Scanner *in = msh->in;
    int64_t whole = scan_whole_value(in, INT);
    uint32_t label = msh_groups_label(&msh->groups, dimension, whole);
    /* An interface between partitions carries the groups of its parent, of a higher dimension. */
    bool is_interface = false;
    if (partitioned) {
        is_interface = scan_whole_value(in, INT) != dimension;
        whole = scan_whole_value(in, INT);
        scan_skip_values(in, INT, read_count(msh, "partitions"));
    }
    scan_skip_values(in, DOUBLE, dimension == 0 && msh->version == MSH_41 ? 3 : 6);
    size_t count = read_count(msh, "physical tags");
    for (size_t i = 0; i < count && scan_ok(in); i++) {
        int64_t tag = llabs(scan_whole_value(in, INT));
        if (!is_interface)
            msh_groups_link(&msh->groups, (MshLink){LINK_PHYSICAL, label, dimension, tag});
    }
    if (dimension == 3 && count == 0)
        msh_groups_link(&msh->groups, (MshLink){LINK_UNNAMED, label, 3, whole});
    count = dimension > 0 ? read_count(msh, "bounding entities") : 0;
    for (; count > 0 && scan_ok(in); count--)
        msh_groups_link(&msh->groups, (MshLink){LINK_BOUNDARY, label, dimension - 1,
                                                llabs(scan_whole_value(in, INT))});
}

static void read_entities(Msh *msh, bool partitioned) {
    begin_data(msh);
    if (partitioned) {
        scan_skip_values(msh->in, msh->count_type, 1);
        scan_skip_values(msh->in, INT, 2 * read_count(msh, "ghost entities"));
    }
    size_t counts[4];
    for (int dimension = 0; dimension < 4; dimension++)
        counts[dimension] = read_count(msh, "entities");
    for (int dimension = 0; dimension < 4; dimension++)
        for (size_t i = 0; i < counts[dimension] && scan_ok(msh->in); i++)
            read_entity(msh, dimension, partitioned);
}

static uint32_t node_of(const Msh *msh, int64_t tag) {
    if (tag >= 1 && (uint64_t)tag <= msh->tags_in_order)
        return (uint32_t)(tag - 1);
    return table_find(&msh->later_nodes, (uint64_t)tag);
}

static void read_node_tag(Msh *msh) {
    int64_t tag = scan_whole_value(msh->in, msh->tag_type);
    if (node_of(msh, tag) != NO_INDEX)
        scan_fail(msh->in, "node %lld is defined twice. Renumber the nodes.", (long long)tag);
    else if (msh->tags_in_order == msh->node_count && (uint64_t)tag == msh->node_count + 1)
        msh->tags_in_order++;
    else
        scan_allocated(msh->in,
                       table_put(&msh->later_nodes, (uint64_t)tag, (uint32_t)msh->node_count));
    msh->node_count++;
}

static void read_node_list(Msh *msh, bool parametric) {
    Scanner *in = msh->in;
    size_t count = read_count(msh, "nodes");
    begin_data(msh);
    for (size_t i = 0; i < count && scan_ok(in); i++) {
        read_node_tag(msh);
        soup_add_vertex(msh->soup, in, scan_point(in, DOUBLE));
        if (parametric) {
            int64_t dimension = scan_whole_value(in, INT);
            scan_skip_values(in, INT, 1);
            scan_skip_values(in, DOUBLE, dimension == 1 || dimension == 2 ? (size_t)dimension : 0);
        }
    }
}

/* The header of a block of nodes or elements in version 4. */
typedef struct Block {
    int64_t dimension, entity, kind;
    size_t count;
} Block;

static size_t read_block_count(Msh *msh) {
    begin_data(msh);
    size_t count = read_count(msh, "blocks");
    read_count(msh, "items");
    scan_skip_values(msh->in, msh->count_type, msh->version == MSH_41 ? 2 : 0);
    return count;
}

static Block read_block(Msh *msh) {
    int64_t first = scan_whole_value(msh->in, INT), second = scan_whole_value(msh->in, INT);
    Block block =
        msh->version == MSH_41 ? (Block){first, second, 0, 0} : (Block){second, first, 0, 0};
    block.kind = scan_whole_value(msh->in, INT);
    block.count = read_count(msh, "items");
    return block;
}

static void read_node_blocks(Msh *msh) {
    Scanner *in = msh->in;
    for (size_t blocks = read_block_count(msh); blocks > 0 && scan_ok(in); blocks--) {
        Block block = read_block(msh);
        for (size_t i = 0; i < block.count && msh->version == MSH_41 && scan_ok(in); i++)
            read_node_tag(msh);
        bool has_parameters = block.kind && (block.dimension == 1 || block.dimension == 2);
        for (size_t i = 0; i < block.count && scan_ok(in); i++) {
            if (msh->version == MSH_40)
                read_node_tag(msh);
            soup_add_vertex(msh->soup, in, scan_point(in, DOUBLE));
            scan_skip_values(in, DOUBLE, has_parameters ? (size_t)block.dimension : 0);
        }
    }
}

static MshElement element_of(Msh *msh, int64_t number) {
    MshElement element = msh_element(number);
    if (!element.nodes)
        scan_fail(msh->in, "element type %lld is unknown. Export elements of order 1 or 2.",
                  (long long)number);
    return element;
}

static void read_element_nodes(Msh *msh, const MshElement *element) {
    if (element->dimension < 2) {
        msh->soup->has_curves |= element->dimension == 1;
        scan_skip_values(msh->in, msh->tag_type, element->nodes);
        return;
    }
    uint32_t nodes[MSH_MOST_NODES];
    for (size_t i = 0; i < element->nodes; i++) {
        int64_t tag = scan_whole_value(msh->in, msh->tag_type);
        nodes[i] = node_of(msh, tag);
        if (nodes[i] == NO_INDEX)
            scan_fail(msh->in, "an element uses node %lld, which is not defined. Add the node.",
                      (long long)tag);
    }
    soup_add_element(msh->soup, msh->in, element->type, nodes, element->nodes);
}

/* Before version 4, an element's tags begin with its physical group and its entity. */
static void read_tagged_element(Msh *msh, const MshElement *element, size_t tag_count) {
    int64_t tags[2] = {0};
    for (size_t i = 0; i < 2 && i < tag_count; i++)
        tags[i] = llabs(scan_whole_value(msh->in, INT));
    scan_skip_values(msh->in, INT, tag_count > 2 ? tag_count - 2 : 0);
    bool is_unnamed = element->dimension == 3 && tags[0] == 0;
    size_t known = msh->groups.labels.count;
    msh->soup->label =
        msh_groups_label(&msh->groups, element->dimension, is_unnamed ? -tags[1] : tags[0]);
    if (msh->groups.labels.count > known)
        msh_groups_link(&msh->groups,
                        (MshLink){is_unnamed ? LINK_UNNAMED : LINK_PHYSICAL, msh->soup->label,
                                  element->dimension, tags[is_unnamed]});
    read_element_nodes(msh, element);
}

static void read_element_list(Msh *msh) {
    Scanner *in = msh->in;
    size_t left = read_count(msh, "elements");
    begin_data(msh);
    while (left > 0 && scan_ok(in)) {
        /* Binary files give the type once for a run of elements. */
        scan_skip_values(in, INT, in->binary ? 0 : 1);
        MshElement element = element_of(msh, scan_whole_value(in, INT));
        size_t run =
            in->binary ? scan_check_count(in, scan_whole_value(in, INT), 8, "elements") : 1;
        size_t tag_count =
            msh->version == MSH_1 ? 3 : scan_check_count(in, scan_whole_value(in, INT), 1, "tags");
        for (; run > 0 && left > 0 && scan_ok(in); run--, left--) {
            scan_skip_values(in, INT, in->binary ? 1 : 0);
            read_tagged_element(msh, &element, tag_count);
        }
    }
}

static void read_element_blocks(Msh *msh) {
    for (size_t blocks = read_block_count(msh); blocks > 0 && scan_ok(msh->in); blocks--) {
        Block block = read_block(msh);
        MshElement element = element_of(msh, block.kind);
        msh->soup->label = msh_groups_label(&msh->groups, block.dimension, block.entity);
        for (size_t i = 0; i < block.count && scan_ok(msh->in); i++) {
            scan_skip_values(msh->in, msh->tag_type, 1);
            read_element_nodes(msh, &element);
        }
    }
}

/* False for a section that says nothing of the surface. */
static bool read_section(Msh *msh, Word name) {
    bool has_blocks = msh->version >= MSH_40, parametric = word_is(name, "$ParametricNodes");
    if (word_is(name, "$MeshFormat")) {
        read_format(msh);
    } else if (word_is(name, "$PhysicalNames")) {
        read_physical_names(msh);
    } else if (has_blocks && word_is(name, "$Entities")) {
        read_entities(msh, false);
    } else if (msh->version == MSH_41 && word_is(name, "$PartitionedEntities")) {
        read_entities(msh, true);
    } else if (word_is(name, "$Nodes") || word_is(name, "$NOD") || parametric) {
        if (has_blocks)
            read_node_blocks(msh);
        else
            read_node_list(msh, parametric);
    } else if (word_is(name, "$Elements") || word_is(name, "$ELM")) {
        (has_blocks ? read_element_blocks : read_element_list)(msh);
    } else {
        return false;
    }
    return true;
}

static void skip_section(Scanner *in) {
    while (scan_remaining(in) && !word_starts_with(scan_line(in), "$End"))
        continue;
}

bool msh_probe(Scanner in) {
    while (scan_accept(&in, "$Comments"))
        skip_section(&in);
    if (!scan_accept(&in, "$MeshFormat"))
        return !in.binary && scan_accept(&in, "$NOD");
    scan_word(&in);
    return !in.binary || scan_accept(&in, "1");
}

void msh_read(Scanner *in, Soup *soup) {
    Msh msh = {.in = in,
               .soup = soup,
               .version = MSH_1,
               .count_type = INT,
               .tag_type = INT,
               .groups = {.in = in, .soup = soup}};
    soup->format = "MSH 1 ASCII";
    while (scan_more(in)) {
        Word name = scan_word(in);
        if (name.text[0] != '$') {
            scan_line(in);
        } else if (read_section(&msh, name)) {
            Word end = scan_word(in);
            if (!word_starts_with(end, "$End"))
                scan_fail_expected(in, "the section's $End line", end);
        } else {
            skip_section(in);
        }
    }
    msh_groups_finish(&msh.groups);
    table_destroy(&msh.later_nodes);
}
