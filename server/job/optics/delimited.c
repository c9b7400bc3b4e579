/* Tables as spreadsheets and scripts save them, and refractiveindex.info's CSV.
 *
 * A line of titles names the columns of the rows beneath it, and another may follow, as when n and
 * k come in two blocks. Text before and after the rows is passed over. Whatever could be a damaged
 * row is refused, with its line. */
#include <math.h>
#include <string.h>

#include "job/optics/cells.h"
#include "job/optics/table_file.h"

/* A block titled "wl" that lies wholly beyond this many um is more likely in nm. */
static const double FAR_INFRARED_UM = 100;

typedef struct Scan {
    Measurements *data;
    const Layout *given;
    CasimirError *error;
    size_t line;
    Layout layout;
    char separator;     /* of this block's rows; 0 before the first */
    char decimal_sign;  /* 0 before the first */
    size_t note_line;   /* of text that followed this block's rows, or 0 */
    double shortest_wl; /* of all rows under the title "wl" */
} Scan;

static size_t count_numbers(const Cells *cells) {
    size_t count = 0;
    for (size_t i = 0; i < MAX_COLUMNS; i++)
        count += cell_number(cells->items[i], &(double){0}, &(char){0});
    return count;
}

/* False unless the cells name a frequency and a quantity. */
static bool read_titles(const Cells *cells, char separator, Layout *layout) {
    *layout = (Layout){0};
    bool has_quantity = false;
    for (size_t i = 0; i < cells->count && cells->count <= MAX_COLUMNS; i++) {
        if (separator == ' ' && title_is_preamble(cells->items[i]))
            continue;
        layout->columns[layout->count] = column_of_title(cells->items[i]);
        has_quantity |= column_is_quantity(layout->columns[layout->count++]);
    }
    return has_quantity && layout_axis(layout) < layout->count && count_numbers(cells) == 0;
}

static bool find_titles(Word line, Layout *layout) {
    for (const char *separator = SEPARATORS; *separator; separator++) {
        Cells cells = cells_of(line, *separator);
        if (read_titles(&cells, *separator, layout))
            return true;
    }
    return false;
}

/* "columns" may fill in and leave out what the titles say, but not contradict it. */
static CasimirStatus check_agreement(const Layout *titled, const Layout *given,
                                     CasimirError *error) {
    for (size_t i = 0; i < titled->count && i < given->count; i++)
        if (titled->columns[i] < COLUMN_SKIP && given->columns[i] != COLUMN_SKIP &&
            titled->columns[i] != given->columns[i])
            return casimir_fail(error, CASIMIR_INVALID, NULL,
                                "Column %zu is titled \"%s\", and \"columns\" calls it \"%s\". "
                                "Correct one of the two, or remove \"columns\".",
                                i + 1, COLUMN_NAMES[titled->columns[i]],
                                COLUMN_NAMES[given->columns[i]]);
    return CASIMIR_OK;
}

static CasimirStatus begin_block(Scan *scan, const Layout *titled) {
    scan->layout = scan->given->count ? *scan->given : *titled;
    scan->separator = 0;
    scan->note_line = 0;
    measurements_begin_block(scan->data);
    return scan->given->count ? check_agreement(titled, scan->given, scan->error)
                              : layout_check(titled, scan->error);
}

static CasimirStatus read_cell(Scan *scan, Word cell, size_t column, double *value) {
    char sign = 0;
    if (!cell.length)
        return CASIMIR_OK;
    if (!cell_number(cell, value, &sign))
        return casimir_fail(scan->error, CASIMIR_INVALID, NULL,
                            "Column %zu has \"%s\" where a number belongs. Correct or remove the "
                            "row.",
                            column + 1, phrase_of_word(cell).text);
    if (sign && scan->decimal_sign && sign != scan->decimal_sign)
        return casimir_fail(scan->error, CASIMIR_INVALID, NULL,
                            "\"%s\" has \"%c\" where other numbers have \"%c\", so one of the two "
                            "may group thousands. Save the numbers with one decimal sign, and no "
                            "grouping.",
                            phrase_of_word(cell).text, sign, scan->decimal_sign);
    if (sign)
        scan->decimal_sign = sign;
    return CASIMIR_OK;
}

static CasimirStatus read_row(Scan *scan, const Cells *cells) {
    const Layout *layout = &scan->layout;
    if (scan->note_line)
        return casimir_fail(scan->error, CASIMIR_INVALID, NULL,
                            "These numbers follow line %zu, which is neither a row nor titles of "
                            "known columns. Remove that line, or what follows it.",
                            scan->note_line);
    /* Between spaces an empty cell leaves no trace, so the others would shift. */
    if (cells->count > layout->count || (scan->separator == ' ' && cells->count < layout->count))
        return casimir_fail(scan->error, CASIMIR_INVALID, NULL,
                            "The row has %zu cells, and %zu columns are named. %s", cells->count,
                            layout->count,
                            scan->separator == ',' ? "With decimal commas, separate the cells by "
                                                     "semicolons; or name every column."
                                                   : "Name every column, and fill every cell.");
    double values[MAX_COLUMNS];
    for (size_t i = 0; i < layout->count; i++) {
        values[i] = NAN;
        if (layout->columns[i] != COLUMN_SKIP && read_cell(scan, cells->items[i], i, &values[i]))
            return scan->error->status;
    }
    for (size_t i = 0; i < layout->count; i++)
        if (layout->columns[i] == COLUMN_WL)
            scan->shortest_wl = fmin(scan->shortest_wl, values[i]);
    return measurements_add(scan->data, layout, values, scan->line, scan->error);
}

/* The separator that gives as many cells as there are columns or, failing that, the greatest share
 * of numbers. 0 if the line is no row. */
static char find_separator(const Scan *scan, Word line) {
    char best = 0;
    double best_share = 0;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        Cells cells = cells_of(line, *separator);
        size_t numbers = count_numbers(&cells);
        bool fits = cells.count == scan->layout.count;
        double share = numbers ? (double)numbers / (double)cells.count + (fits && numbers > 1) : 0;
        /* Above the rows, a title such as "Sample 3 of 12" is none. */
        if (cells.count > 1 && share > best_share &&
            (cell_number(cells.items[0], &(double){0}, &(char){0}) || (fits && numbers > 1))) {
            best_share = share;
            best = *separator;
        }
    }
    return best;
}

static bool is_comment(Word line) {
    size_t indent = 0;
    while (indent < line.length && strchr(" \t\"", line.text[indent]))
        indent++;
    Word rest = {line.text + indent, line.length - indent};
    /* A spreadsheet writes these for a cell whose formula failed. */
    static const char *const ERRORS[] = {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NUM!", "#NAME?"};
    for (size_t i = 0; i < sizeof ERRORS / sizeof *ERRORS; i++)
        if (word_starts_with(rest, ERRORS[i]))
            return false;
    return rest.length && strchr("#%!/", *rest.text);
}

static CasimirStatus read_line(Scan *scan, Word line) {
    Cells cells = scan->separator ? cells_of(line, scan->separator) : (Cells){0};
    if (count_numbers(&cells) && !is_comment(line))
        return read_row(scan, &cells);
    Layout titled;
    if (find_titles(line, &titled))
        return begin_block(scan, &titled);
    if (is_comment(line) || !scan->layout.count)
        return CASIMIR_OK;
    char separator = find_separator(scan, line);
    if (separator) {
        scan->separator = separator;
        cells = cells_of(line, separator);
        return read_row(scan, &cells);
    }
    if (cells.count && !scan->note_line)
        scan->note_line = scan->line;
    return CASIMIR_OK;
}

CasimirStatus delimited_read(const char *text, size_t first_line, const Layout *given,
                             Measurements *data, CasimirError *error) {
    Scan scan = {.data = data,
                 .given = given,
                 .error = error,
                 .line = first_line,
                 .layout = *given,
                 .shortest_wl = INFINITY};
    for (; *text; scan.line++) {
        Word line = {text, strcspn(text, "\n")};
        if (line.length && read_line(&scan, line))
            return measurements_blame(data, scan.line, error);
        text += line.length + (text[line.length] == '\n');
    }
    if (!scan.layout.count)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "No line names the columns, with the unit of the frequency. Put titles "
                            "such as \"eV,n,k\", \"nm,eps_real,eps_imag\" or \"rad/s,eps\" above "
                            "the rows, or give them as \"columns\". Convert any unit but eV, "
                            "rad/s, um, nm and 1/cm first.");
    if (isfinite(scan.shortest_wl) && scan.shortest_wl > FAR_INFRARED_UM)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "The column \"wl\" starts at %g, and names no unit. Title it \"nm\" or "
                            "\"um\".",
                            scan.shortest_wl);
    return CASIMIR_OK;
}
