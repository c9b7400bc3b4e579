#include "job/optics/columns.h"

#include <ctype.h>
#include <string.h>

#include "job/si.h"

const char *const COLUMN_NAMES[] = {"n",     "k",  "eps_real", "eps_imag", "eps",  "eV",
                                    "rad/s", "um", "nm",       "1/cm",     "skip", NULL};

/* A title in lower-case ASCII, without its punctuation and the words that say nothing. */
typedef struct Gist {
    char text[64];
    size_t length, word_start;
    bool is_cut;
} Gist;

static bool is_listed(const char *word, const char *list) {
    size_t length = strlen(word);
    for (const char *at = list; length && (at = strstr(at, word)); at++)
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return true;
    return false;
}

static void gist_add(Gist *gist, const char *letters) {
    size_t length = strlen(letters);
    gist->is_cut |= gist->length + length >= sizeof gist->text;
    if (gist->is_cut)
        return;
    memcpy(gist->text + gist->length, letters, length + 1);
    gist->length += length;
}

static void gist_end_word(Gist *gist) {
    static const char IDLE[] =
        "e w in of part photon energy wave wavelength lambda length omega xi "
        "ixi frequency angular wavenumber number index coefficient function";
    char *word = gist->text + gist->word_start;
    bool is_epsilon = is_listed(word, "epsilon permittivity dielectric");
    if (is_epsilon || is_listed(word, IDLE)) {
        *word = '\0';
        gist->length = gist->word_start;
    }
    if (is_epsilon)
        gist_add(gist, "eps");
    gist->word_start = gist->length;
}

/* Adds the character that starts here, and returns its length. */
static size_t gist_add_character(Gist *gist, const char *at, size_t rest) {
    static const char *const SIGNS[][2] = {
        {"\u00B5", "u"},      {"\u03BC", "u"},     {"\u03B5", "eps"}, {"\u03BA", "k"},
        {"\u03BB", "lambda"}, {"\u03C9", "omega"}, {"\u03BE", "xi"},  {"\u2081", "1"},
        {"\u2082", "2"},      {"\u00B9", "1"},     {"\u207B", ""},    {"''", "2"},
        {"'", "1"},           {"\u2032", "1"},     {"\u2033", "2"}};
    /* eps" is the imaginary part. */
    if (*at == '"' && !strcmp(gist->text, "eps")) {
        gist_add(gist, "2");
        return 1;
    }
    for (size_t i = 0; i < sizeof SIGNS / sizeof *SIGNS; i++) {
        size_t length = strlen(SIGNS[i][0]);
        if (length <= rest && !memcmp(at, SIGNS[i][0], length)) {
            gist_add(gist, SIGNS[i][1]);
            return length;
        }
    }
    if (isalnum((unsigned char)*at) || *at & 0x80)
        gist_add(gist, (char[]){(char)tolower((unsigned char)*at), '\0'});
    else
        gist_end_word(gist);
    return 1;
}

static Gist gist_of(Word title) {
    Gist gist = {0};
    for (size_t i = 0; i < title.length && !gist.is_cut;)
        i += gist_add_character(&gist, title.text + i, title.length - i);
    gist_end_word(&gist);
    return gist;
}

Column column_of_title(Word title) {
    static const char *const GISTS[] = {
        [COLUMN_N] = "n refractive refractiven refraction ren nreal realn",
        [COLUMN_K] = "k kappa extinction extinctionk imn nimag imagn",
        [COLUMN_EPS_REAL] = "epsreal realeps epsre reeps eps1 epsilon1 e1",
        [COLUMN_EPS_IMAG] =
            "epsimag imageps epsimaginary imaginaryeps epsim imeps eps2 epsilon2 e2",
        [COLUMN_EPS] = "eps epsi",
        [COLUMN_EV] = "ev",
        [COLUMN_RAD_PER_S] = "rads radsec radpers",
        [COLUMN_UM] = "um wlum micron microns micrometer micrometers micrometre micrometres",
        [COLUMN_NM] = "nm wlnm nanometer nanometers nanometre nanometres",
        [COLUMN_PER_CM] = "1cm cm1",
        [COLUMN_SKIP] = "",
        [COLUMN_WL] = "wl"};
    Gist gist = gist_of(title);
    for (size_t i = 0; !gist.is_cut && i < sizeof GISTS / sizeof *GISTS; i++)
        if (is_listed(gist.text, GISTS[i]))
            return (Column)i;
    return COLUMN_SKIP;
}

bool title_is_preamble(Word title) {
    Gist gist = gist_of(title);
    return !gist.is_cut && gist.length == 0;
}

static bool is_axis(Column column) {
    return !column_is_quantity(column) && column != COLUMN_SKIP;
}

size_t layout_axis(const Layout *layout) {
    size_t axis = 0;
    while (axis < layout->count && !is_axis(layout->columns[axis]))
        axis++;
    return axis;
}

size_t layout_axis_of(const Layout *layout, size_t quantity) {
    size_t axis = layout_axis(layout);
    bool is_used = false;
    for (size_t i = axis + 1; i < quantity; i++)
        if (is_used && is_axis(layout->columns[i])) {
            axis = i;
            is_used = false;
        } else {
            is_used |= column_is_quantity(layout->columns[i]);
        }
    return axis;
}

CasimirStatus layout_check(const Layout *layout, CasimirError *error) {
    size_t uses[QUANTITY_COUNT] = {0}, quantities = 0, axis = layout_axis(layout);
    for (const Column *column = layout->columns; column < layout->columns + layout->count;
         column++) {
        quantities += column_is_quantity(*column);
        if (column_is_quantity(*column) && uses[*column]++)
            return casimir_fail(error, CASIMIR_INVALID, NULL,
                                "Two columns hold \"%s\". Keep one, or name the other \"skip\" in "
                                "\"columns\".",
                                COLUMN_NAMES[*column]);
    }
    if (axis == layout->count || quantities == 0)
        return casimir_fail(error, CASIMIR_INVALID, NULL,
                            "A table needs a column \"eV\", \"rad/s\", \"um\", \"nm\" or \"1/cm\", "
                            "and then \"n\" and \"k\", \"eps_real\" and \"eps_imag\", or \"eps\".");
    if (uses[COLUMN_EPS] && (quantities > 1 || layout->columns[axis] > COLUMN_RAD_PER_S))
        return casimir_fail(
            error, CASIMIR_INVALID, NULL,
            "\"eps\" is eps(i xi), and stands alone beside \"eV\" or \"rad/s\". For "
            "data at real frequencies, name \"eps_real\" and \"eps_imag\".");
    return CASIMIR_OK;
}

double column_to_ev(Column axis, double value) {
    switch (axis) {
    case COLUMN_RAD_PER_S:
        return value / RAD_PER_S_PER_EV;
    case COLUMN_UM:
    case COLUMN_WL:
        return 1e6 * HC_EV_METRES / value;
    case COLUMN_NM:
        return 1e9 * HC_EV_METRES / value;
    case COLUMN_PER_CM:
        return 1e2 * HC_EV_METRES * value;
    default:
        return value;
    }
}
