/* What a job is told when it is predicted to take longer than its limits.seconds. */
#ifndef CASIMIR_JOB_TIME_LIMIT_H
#define CASIMIR_JOB_TIME_LIMIT_H

#include "job/job.h"

enum { DURATION_SIZE = 32, TIME_WARNING_SIZE = 400 };

/* Such as "40 seconds" or "105 days". */
void duration_format(double seconds, char text[DURATION_SIZE]);

/* False, and no warning, if the prediction for one core is within the limit. */
bool time_limit_warning(const Job *job, double core_seconds, char warning[TIME_WARNING_SIZE]);

#endif
