/* The choice goes by what the store holds for the first wavenumbers under each span. Values count
 * above subspaces, so a study that is resumed or repeated chooses as it did before. */
#include "study/span_choice.h"

#include <string.h>

#include "base/memory.h"
#include "study/forecast.h"
#include "study/span.h"
#include "study/value.h"

/* Of one line. Each candidate costs its meshes, so only the latest are tried. */
enum { MOST_SLOTS = 256, MOST_CANDIDATES = 4 };

/* What a wavenumber adds to a span's readiness, and the least mean that is worth borrowing. */
static const double WITH_VALUES = 2, WITH_SUBSPACE = 1, LEAST_READINESS = 0.75;

/* Of a pose's predicted time, what is left with no Krylov steps. */
static const double RECALL_SHARE = 0.4;

/* Under the trapezoid rule a cut-off that is not given follows the least gap, and the result moves
 * with it by more than its error says. */
static bool can_borrow(const CasimirStudy *study, const CasimirStore *store) {
    bool fits_cutoff = study->settings.quadrature.type == CASIMIR_QUADRATURE_TRAPEZOID &&
                       study->settings.quadrature.cutoff == 0;
    return store->has_subspace && !store->ends_with_study && study_has_subspaces(study) &&
           (study_interpolates(study) || (study_is_adaptive(study) && !fits_cutoff));
}

typedef struct Listing {
    Span candidates[MOST_CANDIDATES]; /* the latest first */
    size_t candidate_count;
    size_t free_slot; /* 0 if the band's own span is listed, or there is no room */
} Listing;

static Listing read_listing(const CasimirStudy *study, const Band *band, const CasimirStore *store,
                            const CasimirKey *line) {
    Listing listing = {0};
    Span own = span_of(study, band), span;
    bool wants_slot = own.widest > own.least;
    for (size_t slot = 1; slot <= MOST_SLOTS; slot++) {
        CasimirKey key = span_key(line, slot);
        CasimirBytes found;
        if (!store->find_value(store->context, &key, &found)) {
            listing.free_slot = wants_slot ? slot : 0;
            break;
        }
        if (found.size != sizeof span)
            continue;
        memcpy(&span, found.data, sizeof span);
        if (span_equals(&span, &own)) {
            wants_slot = false;
        } else if (span_encloses(study, &span, band)) {
            memmove(listing.candidates + 1, listing.candidates,
                    (MOST_CANDIDATES - 1) * sizeof span);
            listing.candidates[0] = span;
            listing.candidate_count = min_size(listing.candidate_count + 1, MOST_CANDIDATES);
        }
    }
    return listing;
}

/* For all poses of the first task. */
static bool has_values(const CasimirStudy *study, const Band *band, const CasimirStore *store,
                       NodeSet set, size_t node) {
    CasimirKey series = value_series_key(study, band, band->levels, set);
    double k = nodes_wavenumber(study, band, set, node);
    for (size_t rank = 0; rank < min_size(band->count, band->levels->cost.share); rank++) {
        CasimirKey key = value_key(study, &series, band->points[rank], node, k);
        CasimirBytes found;
        if (!store->find_value(store->context, &key, &found))
            return false;
    }
    return true;
}

/* Those for the band's own span do not count, as they may have been made for any poses. */
static bool has_subspace(const Band *band, const CasimirStore *store, double k) {
    if (band->borrowed.least == 0)
        return false;
    for (const Level *level = band->levels; level < band->levels + MAX_LEVELS; level++) {
        CasimirKey key = subspace_key(level, k);
        if (level->state == LEVEL_MADE && store->has_subspace(store->context, &key))
            return true;
    }
    return false;
}

/* Of the band under its present span. The cost is of the finest level foreseen. */
typedef struct Prospect {
    double readiness;
    Cost cost;
    Limit limit;
} Prospect;

static CasimirStatus find_prospect(const CasimirStudy *study, Band *band, const CasimirStore *store,
                                   Prospect *prospect, CasimirError *error) {
    Forecast forecast;
    if (forecast_make(study, band, &forecast, error))
        return error->status;
    *prospect = (Prospect){.cost = band->levels[forecast.last_level].cost, .limit = forecast.limit};
    NodeSet set = nodes_first(study, band, study->settings.quadrature.cutoff);
    for (size_t j = 0; forecast.open_levels > 0 && j < set.count; j++)
        prospect->readiness += has_values(study, band, store, set, j) ? WITH_VALUES
                               : has_subspace(band, store, nodes_wavenumber(study, band, set, j))
                                   ? WITH_SUBSPACE
                                   : 0;
    prospect->readiness /= (double)set.count;
    return CASIMIR_OK;
}

/* A borrowed mesh is finer, so it may meet a limit, and many poses on it can cost more than the own
 * blocks that it saves. */
static bool repays(const Band *band, const Prospect *borrowed, const Prospect *own) {
    double poses = (double)band->count;
    return borrowed->readiness >= LEAST_READINESS && !borrowed->limit &&
           poses * RECALL_SHARE * borrowed->cost.pose_seconds <=
               own->cost.own_seconds + poses * own->cost.pose_seconds;
}

static CasimirStatus borrow_best(CasimirStudy *study, Band *band, const CasimirStore *store,
                                 const Listing *listing, CasimirError *error) {
    Prospect own = {0}, borrowed = {0};
    if (find_prospect(study, band, store, &own, error))
        return error->status;
    Span best = {0};
    double greatest = own.readiness;
    for (size_t i = 0; i < listing->candidate_count && greatest < WITH_VALUES; i++) {
        if (!span_borrow(study, band, &listing->candidates[i]))
            return fail_no_memory(error);
        if (find_prospect(study, band, store, &borrowed, error))
            return error->status;
        if (borrowed.readiness > greatest && repays(band, &borrowed, &own)) {
            greatest = borrowed.readiness;
            best = listing->candidates[i];
        }
    }
    return span_borrow(study, band, &best) ? CASIMIR_OK : fail_no_memory(error);
}

CasimirStatus span_choose(CasimirStudy *study, Band *band, const CasimirStore *store,
                          CasimirError *error) {
    CasimirKey line;
    bool is_first = !band->has_chosen_span;
    if (is_first && !span_borrow(study, band, &(Span){0}))
        return fail_no_memory(error);
    if ((is_first || band->span_slot) && can_borrow(study, store) &&
        span_find_line(study, band, &line)) {
        Listing listing = read_listing(study, band, store, &line);
        if (is_first && listing.candidate_count && borrow_best(study, band, store, &listing, error))
            return error->status;
        band->span_slot = band->borrowed.least > 0 ? 0 : listing.free_slot;
    }
    band->has_chosen_span = true;
    return CASIMIR_OK;
}
