#include "job/pace.h"

#include <pthread.h>

#include "casimir/study.h"

static double pace;

static void measure(void) {
    pace = casimir_machine_pace();
}

double machine_pace(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, measure);
    return pace;
}
