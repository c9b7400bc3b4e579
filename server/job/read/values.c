/* Numbers that a job gives as a list or as a range. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "job/read/reader.h"
#include "job/text.h"

/* Rounded to 15 digits, so that a range gives the very numbers that a list would spell out (0.3,
 * not 0.30000000000000004) and shares their cached values. */
static double value_between(double from, double to, long double share, bool is_log) {
    long double value =
        is_log ? from * powl((long double)to / from, share) : from * (1 - share) + to * share;
    if (!is_log && fabsl(value) < 1e-15 * fmin(fabs(from), fabs(to)))
        return 0;
    char digits[NUMBER_SIZE];
    snprintf(digits, sizeof digits, "%.15Lg", value);
    return fmax(fmin(from, to), fmin(fmax(from, to), strtod(digits, NULL)));
}

static double *read_range(Reader *reader, const Field *range, size_t most, size_t *count) {
    field_object(range, (const char *[]){"from", "to", "count", "spacing", NULL});
    Field size = field_member(range, "count"), spacing = field_member(range, "spacing");
    double from = field_number(range, "from"), to = field_number(range, "to");
    if (field_number(&size, NULL) > (double)most)
        field_fail(&size, CASIMIR_TOO_LARGE,
                   "\"count\" is %.15g, and the limit is %zu. Split the job into several.",
                   field_number(&size, NULL), most);
    int given = field_integer(&size, NULL);
    if (given < 1)
        field_refuse(&size, "\"count\" must be at least 1.");
    bool is_log =
        spacing.json && field_choice(&spacing, NULL, (const char *[]){"linear", "log", NULL}) == 1;
    if (is_log && !((from > 0 && to > 0) || (from < 0 && to < 0)))
        field_refuse(&spacing, "\"log\" spacing needs \"from\" and \"to\" of one sign, and not 0.");
    double *values = reader_allocate(reader, (size_t)given, sizeof *values);
    if (!values)
        return NULL;
    *count = (size_t)given;
    for (int i = 1; i < given - 1; i++)
        values[i] = value_between(from, to, (long double)i / (given - 1), is_log);
    values[given - 1] = to;
    values[0] = from;
    return values;
}

const double *read_values(Reader *reader, const Field *field, size_t most, size_t *count) {
    if (cJSON_IsObject(field->json))
        return read_range(reader, field, most, count);
    *count = field_list(field, 1, most);
    double *values = reader_allocate(reader, *count, sizeof *values);
    Field item;
    for (size_t i = 0; values && i < *count; i++) {
        field_item(field, i, &item);
        values[i] = field_number(&item, NULL);
    }
    return values;
}
