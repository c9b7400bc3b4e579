/* Runs the planner on values of Xi that a function gives, in place of the solver's. */
#ifndef CASIMIR_TESTS_FEED_H
#define CASIMIR_TESTS_FEED_H

#include "trial.h"

typedef struct Fed {
    double xi;
    double slope;     /* of Xi as the first body moves along x */
    double magnitude; /* 0 stands for |Xi| */
} Fed;

typedef struct Feed {
    Fed (*value)(const void *context, double gap, double k);
    const void *context;
    double
        mesh_error; /* of Xi on the first level, over its magnitude. Each level has a tenth of it */
    bool is_noisy;  /* each value is off at random, by up to its level's accuracy */
} Feed;

/* Fails the test if the study does. */
CasimirResult *feed_run(const Trial *trial, Feed feed);

#endif
