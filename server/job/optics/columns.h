/* What the columns of a table of optical data hold. */
#ifndef CASIMIR_JOB_OPTICS_COLUMNS_H
#define CASIMIR_JOB_OPTICS_COLUMNS_H

#include "casimir/status.h"
#include "formats/text.h"

enum { MAX_COLUMNS = 32 };

/* The quantities come first, so that they can index an array. */
typedef enum Column {
    COLUMN_N,
    COLUMN_K,
    COLUMN_EPS_REAL,
    COLUMN_EPS_IMAG,
    COLUMN_EPS, /* eps(i xi) */
    COLUMN_EV,
    COLUMN_RAD_PER_S,
    COLUMN_UM,
    COLUMN_NM,
    COLUMN_PER_CM,
    COLUMN_SKIP,
    COLUMN_WL /* refractiveindex.info's title for a wavelength in um, which names no unit */
} Column;

enum { QUANTITY_COUNT = COLUMN_EV };

/* As a job names them, up to COLUMN_SKIP. Ends in NULL. */
extern const char *const COLUMN_NAMES[];

typedef struct Layout {
    size_t count; /* 0: not known */
    Column columns[MAX_COLUMNS];
} Layout;

static inline bool column_is_quantity(Column column) {
    return column <= COLUMN_EPS;
}

/* From a title such as "Wavelength (nm)" or "Im(eps)"; COLUMN_SKIP for any that is in doubt. */
Column column_of_title(Word title);

/* Whether a title has only words, such as "Energy", that leave the unit to another. */
bool title_is_preamble(Word title);

/* The first column that gives the frequency, or layout->count. */
size_t layout_axis(const Layout *layout);

/* The column that gives a quantity's frequency. Tables may stand side by side, as in wl,n,wl,k: a
 * frequency that follows a quantity begins the next. */
size_t layout_axis_of(const Layout *layout, size_t quantity);

/* It needs a frequency and a quantity, and no quantity twice. */
CasimirStatus layout_check(const Layout *layout, CasimirError *error);

/* The photon energy that a value in such a column stands for. */
double column_to_ev(Column axis, double value);

#endif
