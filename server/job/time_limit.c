#include "job/time_limit.h"

#include <stdio.h>

void duration_format(double seconds, char text[DURATION_SIZE]) {
    static const struct {
        const char *name;
        double seconds;
    } UNITS[] = {{"years", 365.25 * 86400},
                 {"days", 86400},
                 {"hours", 3600},
                 {"minutes", 60},
                 {"seconds", 1}};
    size_t unit = 0;
    while (unit + 1 < sizeof UNITS / sizeof *UNITS && seconds < 2 * UNITS[unit].seconds)
        unit++;
    double count = seconds / UNITS[unit].seconds;
    snprintf(text, DURATION_SIZE, count >= 10 && count < 1e6 ? "%.0f %s" : "%.2g %s", count,
             UNITS[unit].name);
}

bool time_limit_warning(const Job *job, double core_seconds, char warning[TIME_WARNING_SIZE]) {
    if (!(core_seconds > job->settings.limits.seconds))
        return false;
    char duration[DURATION_SIZE];
    duration_format(core_seconds, duration);
    snprintf(warning, TIME_WARNING_SIZE,
             "The job is predicted to take %s on one core, and limits.seconds is %g. That limit "
             "only stops refinement, so this work will still be done. Use fewer sweep points or "
             "wavenumbers, a coarser mesh or a looser tolerance, or raise the limit.",
             duration, job->settings.limits.seconds);
    return true;
}
