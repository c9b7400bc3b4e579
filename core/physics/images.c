/* The depths are those of a fixed family, even at first and then geometric. For each response the
 * strengths come from least squares, over the waves that matter, with a penalty that keeps them
 * small. The shortest line of images that is accurate enough is taken. */
#include "physics/images.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "linalg/matrix.h"

/* Image j lies at FIRST_STEP height (exp(growth j) - 1) / growth. */
static const double FIRST_STEP = 0.05,
                    GROWTHS[] = {0.15, 0.2, 0.27, 0.35, 0.45, 0.55, 0.7, 0.85, 1};

/* An image's strength holds exp(kappa depth), and its Green's function the inverse. The lowest
 * sampled wave may decay by the second number on its way to one, or nothing would bound its
 * strength. */
static const double DEEPEST_DECAY = 200, MOST_UNSEEN_DECAY = 1;

/* An image with the share 1 counts as much as an error of so many times the accuracy. */
static const double PENALTY = 0.3;

/* Between sampled waves, in log q. */
static const double SAMPLE_STEP = 0.07;

/* The responses are constant below this q / kappa, and the excess would lose its digits. Nor is any
 * wave below the second over the extent looked at. */
static const double LEAST_Q_PER_KAPPA = 0.01, LEAST_PHASE = 1e-9;

/* Of the accuracy, what the waves that are left out may be worth. */
static const double NEGLIGIBLE_SHARE = 0.1;

/* The columns of the samples: w - kappa, how much each wave matters, and then for each response its
 * values, and the inverses of the sizes that its errors are held against. */
enum {
    COLUMN_DECAY,
    COLUMN_WEIGHT,
    COLUMN_VALUES,
    COLUMN_SCALES = COLUMN_VALUES + RESPONSE_COUNT,
    COLUMN_COUNT = COLUMN_SCALES + RESPONSE_COUNT
};

typedef struct Fitting {
    Reflector reflector;
    double kappa, height, extent, accuracy;
    Matrix samples; /* from the highest q down */
    Matrix decays;  /* exp(-(w - kappa) depth), for each sample and image */
    Matrix system;  /* of the least squares: their matrix, and then the right side */
} Fitting;

static bool is_like_medium(const Stratum *stratum) {
    return stratum->epsilon.difference == 0 && stratum->mu.difference == 0 &&
           stratum->kappa_squared_excess == 0;
}

/* Top layers of the medium itself only lower the images. Returns by how much. */
static double strip_spacers(Reflector *reflector) {
    double depth = 0;
    while (reflector->layer_count > 0 && is_like_medium(reflector->strata)) {
        depth += 2 * reflector->strata->thickness;
        memmove(reflector->strata, reflector->strata + 1,
                reflector->layer_count-- * sizeof(Stratum));
    }
    return depth;
}

/* With x = (w - kappa) height, the force on a dipole has the integrand x^3 exp(-x). Larger bodies
 * reach down to q = 1 / extent, below which a neutral one's part falls as q^2 w. */
static void sample_wave(const Fitting *f, double q, size_t row) {
    double w = hypot(q, f->kappa), decay = q * q / (w + f->kappa), x = decay * f->height;
    double low = pow(q * f->extent, 2) * min(w * f->extent, 1);
    Reflection r = reflector_at(&f->reflector, q);
    double excess = (r.te + r.tm) / (q * q);
    const double values[COLUMN_SCALES] = {
        decay,      min(exp(-x) * pow(1 + x / 2, 3), 1) * low / (1 + low),
        r.te,       r.tm,
        w * excess, f->kappa > 0 ? excess : 0};
    for (size_t column = 0; column < COLUMN_SCALES; column++)
        *matrix_at(f->samples, row, column) = values[column];
}

/* The most by which the form multiplies a response, beside te and tm. */
static double lever_at(const Fitting *f, Response response, size_t row) {
    double w = *matrix_at(f->samples, row, COLUMN_DECAY) + f->kappa;
    return response == RESPONSE_EXCESS ? w * w : response == RESPONSE_W_EXCESS ? w : 1;
}

static double size_at(const Fitting *f, Response response, size_t row) {
    return lever_at(f, response, row) * fabs(*matrix_at(f->samples, row, COLUMN_VALUES + response));
}

/* Its mean size in a dipole's energy. */
static double typical_size(const Fitting *f, Response response) {
    double sum = 0, weights = 0;
    for (size_t i = 0; i < f->samples.rows; i++) {
        double decay = *matrix_at(f->samples, i, COLUMN_DECAY), x = decay * f->height;
        double weight = x * pow(decay + f->kappa, 2) * exp(-x);
        sum += weight * size_at(f, response, i);
        weights += weight;
    }
    return sum / weights;
}

/* A body may answer to one polarization alone, so each keeps its own relative accuracy. The excess
 * needs no more than the weaker of them. Returns whether that is te. */
static bool scale_responses(const Fitting *f) {
    double te = typical_size(f, RESPONSE_TE), tm = typical_size(f, RESPONSE_TM);
    for (Response response = 0; response < RESPONSE_COUNT; response++) {
        double typical = typical_size(f, response);
        double least = response >= RESPONSE_W_EXCESS ? max(typical, min(te, tm)) : typical;
        for (size_t i = 0; i < f->samples.rows; i++) {
            double weight = *matrix_at(f->samples, i, COLUMN_WEIGHT);
            *matrix_at(f->samples, i, COLUMN_SCALES + response) =
                typical > 0 ? weight * lever_at(f, response, i) /
                                  max(weight * size_at(f, response, i), least)
                            : 0;
        }
    }
    return te <= tm;
}

/* The lowest waves go, as far as they would not be missed. */
static void drop_negligible_waves(Fitting *f) {
    for (; f->samples.rows > 1; f->samples.rows--)
        for (Response response = 0; response < RESPONSE_COUNT; response++) {
            size_t last = f->samples.rows - 1;
            if (fabs(*matrix_at(f->samples, last, COLUMN_SCALES + response) *
                     *matrix_at(f->samples, last, COLUMN_VALUES + response)) >
                NEGLIGIBLE_SHARE * f->accuracy)
                return;
        }
}

/* The unknowns are the images' shares, with their signs. Returns the worst relative error. */
static double fit_response(const Fitting *f, Response response, Images *images) {
    size_t rows = f->samples.rows, count = images->count;
    const double *scales = matrix_at(f->samples, 0, COLUMN_SCALES + response),
                 *values = matrix_at(f->samples, 0, COLUMN_VALUES + response);
    Matrix system = matrix_block(f->system, 0, 0, rows + count, count + 1);
    double peaks[MAX_IMAGES], *right = matrix_at(system, 0, count), work[2 * MAX_IMAGES], worst = 0;
    matrix_clear(system);
    for (size_t j = 0; j < count; j++) {
        peaks[j] = 0;
        for (size_t i = 0; i < rows; i++)
            peaks[j] = max(peaks[j], scales[i] * *matrix_at(f->decays, i, j));
        for (size_t i = 0; peaks[j] > 0 && i < rows; i++)
            *matrix_at(system, i, j) = scales[i] * *matrix_at(f->decays, i, j) / peaks[j];
        *matrix_at(system, rows + j, j) = PENALTY * f->accuracy;
    }
    for (size_t i = 0; i < rows; i++)
        right[i] = scales[i] * values[i];
    LAPACKE_dgels_work(LAPACK_COL_MAJOR, 'N', (int)system.rows, (int)count, 1, system.data,
                       (int)system.stride, right, (int)system.stride, work, 2 * MAX_IMAGES);
    for (size_t j = 0; j < count; j++) {
        images->items[j].share = max(images->items[j].share, fabs(right[j]));
        right[j] = peaks[j] > 0 ? right[j] / peaks[j] : 0;
        images->items[j].strengths[response] = right[j] * exp(f->kappa * images->items[j].depth);
    }
    for (size_t i = 0; i < rows; i++) {
        double left = values[i];
        for (size_t j = 0; j < count; j++)
            left -= right[j] * *matrix_at(f->decays, i, j);
        worst = max(worst, scales[i] * fabs(left));
    }
    return worst;
}

/* Replaces the best line so far, if this one is better. */
static void try_line(const Fitting *f, size_t count, double growth, Images *best) {
    Images line = {.count = count};
    double least_decay = *matrix_at(f->samples, f->samples.rows - 1, COLUMN_DECAY);
    for (size_t j = 0; j < count; j++) {
        double depth = FIRST_STEP * f->height * expm1(growth * (double)j) / growth;
        if (f->kappa * depth > DEEPEST_DECAY || least_decay * depth > MOST_UNSEEN_DECAY)
            return;
        line.items[j].depth = depth;
        for (size_t i = 0; i < f->samples.rows; i++)
            *matrix_at(f->decays, i, j) = exp(-*matrix_at(f->samples, i, COLUMN_DECAY) * depth);
    }
    for (Response response = 0; response < RESPONSE_COUNT && line.error < best->error; response++)
        line.error = max(line.error, fit_response(f, response, &line));
    if (line.error < best->error)
        *best = line;
}

bool images_find(const Reflector *reflector, double height, double extent, double accuracy,
                 Images *images) {
    Fitting f = {
        .reflector = *reflector, .kappa = sqrt(reflector->kappa_squared), .accuracy = accuracy};
    double lowering = strip_spacers(&f.reflector);
    f.height = height + lowering;
    f.extent = extent + lowering;
    double decay = (10 - log(accuracy)) / f.height, last = sqrt(decay * (decay + 2 * f.kappa));
    double first = max(LEAST_PHASE / f.extent, LEAST_Q_PER_KAPPA * min(f.kappa, last));
    size_t rows = (size_t)(log(last / first) / SAMPLE_STEP) + 2;
    f.samples = matrix_allocate(rows, COLUMN_COUNT);
    f.decays = matrix_allocate(rows, MAX_IMAGES);
    f.system = matrix_allocate(rows + MAX_IMAGES, MAX_IMAGES + 1);
    bool ok = f.samples.data && f.decays.data && f.system.data;
    *images = (Images){.error = INFINITY};
    for (size_t i = 0; ok && i < rows; i++)
        sample_wave(&f, last * exp(-SAMPLE_STEP * (double)i), i);
    bool is_te_weaker = ok && scale_responses(&f);
    if (ok)
        drop_negligible_waves(&f);
    for (size_t count = 1; ok && count <= MAX_IMAGES && images->error > accuracy; count++)
        for (size_t i = 0; i < sizeof GROWTHS / sizeof *GROWTHS; i++)
            try_line(&f, count, GROWTHS[i], images);
    for (size_t j = 0; j < images->count; j++) {
        images->items[j].depth += lowering;
        images->items[j].is_te_weaker = is_te_weaker;
    }
    matrix_destroy(&f.samples);
    matrix_destroy(&f.decays);
    matrix_destroy(&f.system);
    return ok;
}
