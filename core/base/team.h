/* The threads of one task, which last from one loop to the next. Wherever a team is taken, NULL is
 * the caller alone. */
#ifndef CASIMIR_BASE_TEAM_H
#define CASIMIR_BASE_TEAM_H

#include <stddef.h>

#include "casimir/task.h"

typedef struct Team Team;

enum { MAX_TEAM_SIZE = 256 };

/* MAX_TEAM_SIZE, or 1 with a sequential OpenBLAS, whose buffers have no locks. */
int team_size_limit(void);

/* It has fewer threads than asked for if they cannot be started; NULL if memory ran out. */
Team *team_create(CasimirThreads threads);
void team_destroy(Team *team);

/* With the caller. */
int team_size(const Team *team);

/* Calls body for each index below count, handing the indices out in order. Threads that are offered
 * meanwhile join in. `thread` is below MAX_TEAM_SIZE, and no two calls under way have the same. The
 * body must not use the team. */
void team_run(Team *team, size_t count, void (*body)(void *context, size_t index, int thread),
              void *context);

#endif
