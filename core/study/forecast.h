/* The work that a band will probably take, beyond the tasks that a plan has listed. */
#ifndef CASIMIR_STUDY_FORECAST_H
#define CASIMIR_STUDY_FORECAST_H

#include "study/limit.h"

/* How far one point has come. All is zero before any work. */
typedef struct Standing {
    size_t asked[MAX_LEVELS]; /* for each level, the nodes that are stored or listed */
    int judged_level;         /* the last whose error is known, or 0 */
    double error;             /* of that one, relative, without the frequency rule's */
    bool has_last_level;      /* only nodes are still added */
    bool finished;
} Standing;

/* Expected counts for one level. */
typedef struct LevelWork {
    double nodes;  /* of the point that takes most */
    double asked;  /* the same, of those that are stored or listed */
    double values; /* that all points have yet to ask for */
} LevelWork;

/* Start from zero, and add each point of the band. */
typedef struct Forecast {
    LevelWork levels[MAX_LEVELS];
    int last_level;  /* the finest that is more likely than not */
    Limit limit;     /* that will probably stop it short of the tolerance */
    int open_levels; /* so many are made and within the limits */
    Limit barrier;   /* that bars the next, once it has been tried */
    double first_nodes, all_nodes;
} Forecast;

CasimirStatus forecast_add_point(const CasimirStudy *study, Band *band, size_t point,
                                 const Standing *standing, Forecast *forecast, CasimirError *error);

/* With all the band's points, before any work. */
CasimirStatus forecast_make(const CasimirStudy *study, Band *band, Forecast *forecast,
                            CasimirError *error);

double forecast_tasks(const Forecast *forecast, const Band *band);

/* On one thread of the reference machine. */
double forecast_seconds(const Forecast *forecast, const Band *band);

#endif
