/* How well the reported error covers the true one, on scenes drawn at random (support/draw*.h).
 * Usage: bench_error_bars [FAMILY] [COUNT [FIRST_SEED]] */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "support/draw_laboratory.h"
#include "support/draw_narrow.h"
#include "support/draw_rule.h"
#include "support/draw_shapes.h"

typedef struct Family {
    const char *name;
    Draw (*draw)(uint64_t seed);
    size_t count;
} Family;

static const Family FAMILIES[] = {{"dirichlet", draw_dirichlet, 200},
                                  {"neumann", draw_neumann, 100},
                                  {"mirror", draw_mirror, 100},
                                  {"materials", draw_materials, 100},
                                  {"dirichlet-shapes", draw_dirichlet_shapes, 30},
                                  {"neumann-shapes", draw_neumann_shapes, 30},
                                  {"mirror-shapes", draw_mirror_shapes, 30},
                                  {"materials-shapes", draw_materials_shapes, 30},
                                  {"narrow", draw_narrow, 40},
                                  {"narrow-shapes", draw_narrow_shapes, 20},
                                  {"plates", draw_plates, 1000},
                                  {"tight-plates", draw_tight_plates, 300},
                                  {"laboratory", draw_laboratory, 50},
                                  {"gradient", draw_gradient, 40},
                                  {"rule-walls", draw_rule_walls, 300},
                                  {"rule-circles", draw_rule_circles, 200},
                                  {"rule-parts", draw_rule_parts, 500},
                                  {"rule-roots", draw_rule_roots, 500},
                                  {"rule-mirror", draw_rule_mirror, 200},
                                  {"rule-materials", draw_rule_materials, 300},
                                  {"rule-ellipsoids", draw_rule_ellipsoids, 300}};

static int compare(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static const Family *find_family(const char *name) {
    for (size_t i = 0; i < sizeof FAMILIES / sizeof *FAMILIES; i++)
        if (strcmp(name, FAMILIES[i].name) == 0)
            return &FAMILIES[i];
    fputs("The families are:", stderr);
    for (size_t i = 0; i < sizeof FAMILIES / sizeof *FAMILIES; i++)
        fprintf(stderr, " %s", FAMILIES[i].name);
    fputs("\n", stderr);
    return NULL;
}

static Draw print_draw(const Family *family, size_t seed) {
    clock_t start = clock();
    Draw draw = family->draw(seed);
    printf("%4zu %9.1e %9.1e %9.1e %8zu %5zu %7.2f  %s%s%s\n", seed, draw.tolerance, draw.reported,
           draw.actual, draw.unknowns, draw.nodes, (double)(clock() - start) / CLOCKS_PER_SEC,
           draw.scene, draw.converged ? "" : "  NOT CONVERGED",
           draw.actual <= draw.reported ? "" : "  UNDERSTATED");
    fflush(stdout);
    return draw;
}

int main(int argc, char **argv) {
    int named = argc > 1 && !isdigit((unsigned char)argv[1][0]);
    const Family *family = named ? find_family(argv[1]) : FAMILIES;
    if (!family)
        return 2;
    size_t count = argc > 1 + named ? strtoul(argv[1 + named], NULL, 10) : family->count,
           first = argc > 2 + named ? strtoul(argv[2 + named], NULL, 10) : 0;
    double *overstatements = count ? calloc(count, sizeof *overstatements) : NULL;
    if (!overstatements)
        return 2;
    size_t covered = 0, converged = 0, nodes = 0;
    puts("seed tolerance  reported    actual unknowns nodes   CPU s  scene");
    for (size_t i = 0; i < count; i++) {
        Draw draw = print_draw(family, first + i);
        overstatements[i] = draw.reported / draw.actual;
        covered += draw.actual <= draw.reported;
        converged += draw.converged;
        nodes += draw.nodes;
    }
    qsort(overstatements, count, sizeof *overstatements, compare);
    double least = overstatements[0], median = overstatements[count / 2];
    printf("%zu scenes, %zu converged, %zu covered; reported / actual: least %.2f, median %.1f; "
           "%.1f nodes a scene\n",
           count, converged, covered, least, median, (double)nodes / (double)count);
    free(overstatements);
    return !(100 * covered >= 98 * count && least >= 0.5);
}
