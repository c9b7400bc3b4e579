#include "formats/msh_elements.h"

enum { ORDERS = 10 };

/* The type numbers of a family by order, from 1. Incomplete elements have nodes on edges only. */
static const struct {
    int dimension;
    ElementType type;
    unsigned char complete[ORDERS], incomplete[ORDERS];
    unsigned short complete_nodes[ORDERS];
} FAMILIES[] = {
    {0, {0}, {15}, {0}, {1}},
    {1, {0}, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}, {0}, {2, 3, 4, 5, 6, 7, 8, 9, 10, 11}},
    {2,
     {CELL_POLYGON, 3, 1, "011220"},
     {2, 9, 21, 23, 25, 42, 43, 44, 45, 46},
     {0, 0, 20, 22, 24, 52, 53, 54, 55, 56},
     {3, 6, 10, 15, 21, 28, 36, 45, 55, 66}},
    {2,
     {CELL_POLYGON, 4, 1, "01122330"},
     {3, 10, 36, 37, 38, 47, 48, 49, 50, 51},
     {0, 16, 39, 40, 41, 57, 58, 59, 60, 61},
     {4, 9, 16, 25, 36, 49, 64, 81, 100, 121}},
    {3,
     {CELL_TETRAHEDRON, 4, 1, "011220303231"},
     {4, 11, 29, 30, 31, 71, 72, 73, 74, 75},
     {0, 0, 137, 32, 33},
     {4, 10, 20, 35, 56, 84, 120, 165, 220, MSH_MOST_NODES}},
    {3,
     {CELL_HEXAHEDRON, 8, 1, "010304121523263745475667"},
     {5, 12, 92, 93, 94},
     {0, 17, 99, 100, 101},
     {8, 27, 64, 125, 216}},
    {3,
     {CELL_PRISM, 6, 1, "010203121425343545"},
     {6, 13, 90, 91, 106},
     {0, 18, 111, 112, 113},
     {6, 18, 40, 75, 126}},
    {3,
     {CELL_PYRAMID, 5, 1, "0103041214232434"},
     {7, 14, 118, 119, 120},
     {0, 19, 125, 126, 127},
     {5, 14, 30, 55, 91}},
};

MshElement msh_element(int64_t number) {
    for (size_t order = 1; order <= ORDERS && number > 0; order++) {
        for (size_t i = 0; i < sizeof FAMILIES / sizeof *FAMILIES; i++) {
            MshElement element = {FAMILIES[i].complete_nodes[order - 1], FAMILIES[i].dimension,
                                  FAMILIES[i].type};
            element.type.order = order;
            if (FAMILIES[i].complete[order - 1] == number)
                return element;
            if (FAMILIES[i].incomplete[order - 1] == number) {
                element.nodes = element_type_nodes(element.type);
                return element;
            }
        }
    }
    return (MshElement){0};
}
