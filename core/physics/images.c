/* The depths are those of a fixed family, even at first and then geometric. For each response the
 * strengths come from least squares, over the waves that matter, with a penalty that keeps them
 * small. The shortest line of images that is accurate enough is taken. */
#include "physics/images.h"

#include <lapacke.h>
#include <math.h>

#include "base/numbers.h"
#include "linalg/matrix.h"

/* Image j lies at FIRST_STEP height (exp(growth j) - 1) / growth. */
static const double FIRST_STEP = 0.05,
                    GROWTHS[] = {0.15, 0.2, 0.27, 0.35, 0.45, 0.55, 0.7, 0.85, 1};

/* An image's strength holds exp(kappa depth), and its Green's function the inverse. */
static const double DEEPEST_DECAY = 200;

/* An image with the share 1 counts as much as an error of so many times the accuracy. */
static const double PENALTY = 0.3;

/* Between sampled waves, in log q. */
static const double SAMPLE_STEP = 0.07;

/* The responses are constant below this q / kappa, and the excess would lose its digits. */
static const double LEAST_Q_PER_KAPPA = 0.01;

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
    double kappa, height, accuracy;
    Matrix samples;
    Matrix decays; /* exp(-(w - kappa) depth), for each sample and image */
    Matrix system; /* of the least squares: their matrix, and then the right side */
} Fitting;

/* With x = (w - kappa) height, the force on a dipole has the integrand x^3 exp(-x). Larger bodies
 * reach down to q = 1 / extent, below which a neutral one's part falls as q^2 at least. */
static void sample_wave(const Reflector *reflector, const Fitting *f, double q, double extent,
                        size_t row) {
    double w = hypot(q, f->kappa), decay = q * q / (w + f->kappa), x = decay * f->height;
    Reflection r = reflector_at(reflector, q);
    double excess = (r.te + r.tm) / (q * q);
    const double values[COLUMN_SCALES] = {
        decay,      min(exp(-x) * pow(1 + x / 2, 3), 1) / (1 + pow(q * extent, -2)),
        r.te,       r.tm,
        w * excess, f->kappa > 0 ? excess : 0};
    for (size_t column = 0; column < COLUMN_SCALES; column++)
        *matrix_at(f->samples, row, column) = values[column];
}

/* Its mean size in a dipole's energy. */
static double typical_size(const Fitting *f, Response response) {
    double sum = 0, weights = 0;
    for (size_t i = 0; i < f->samples.rows; i++) {
        double x = *matrix_at(f->samples, i, COLUMN_DECAY) * f->height, weight = x * x * exp(-x);
        sum += weight * fabs(*matrix_at(f->samples, i, COLUMN_VALUES + response));
        weights += weight;
    }
    return sum / weights;
}

/* A body may answer to one polarization alone, so each keeps its own relative accuracy. The excess
 * is multiplied by w^2 at most, and needs no more than the weaker of them. Returns whether that is
 * te. */
static bool scale_responses(const Fitting *f) {
    double te = typical_size(f, RESPONSE_TE), tm = typical_size(f, RESPONSE_TM);
    for (Response response = 0; response < RESPONSE_COUNT; response++) {
        double typical = typical_size(f, response);
        for (size_t i = 0; i < f->samples.rows; i++) {
            double w = *matrix_at(f->samples, i, COLUMN_DECAY) + f->kappa;
            double size = max(fabs(*matrix_at(f->samples, i, COLUMN_VALUES + response)), typical);
            if (response >= RESPONSE_W_EXCESS)
                size = max(size, min(te, tm) / (response == RESPONSE_EXCESS ? w * w : w));
            *matrix_at(f->samples, i, COLUMN_SCALES + response) =
                typical > 0 ? *matrix_at(f->samples, i, COLUMN_WEIGHT) / size : 0;
        }
    }
    return te <= tm;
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
    for (size_t j = 0; j < count; j++) {
        double depth = FIRST_STEP * f->height * expm1(growth * (double)j) / growth;
        if (f->kappa * depth > DEEPEST_DECAY)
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
    Fitting f = {.kappa = sqrt(reflector->kappa_squared), .height = height, .accuracy = accuracy};
    double decay = (10 - log(accuracy)) / height, last = sqrt(decay * (decay + 2 * f.kappa));
    double first = max(sqrt(accuracy) / extent, LEAST_Q_PER_KAPPA * min(f.kappa, last));
    size_t rows = (size_t)(log(last / first) / SAMPLE_STEP) + 2;
    f.samples = matrix_allocate(rows, COLUMN_COUNT);
    f.decays = matrix_allocate(rows, MAX_IMAGES);
    f.system = matrix_allocate(rows + MAX_IMAGES, MAX_IMAGES + 1);
    bool ok = f.samples.data && f.decays.data && f.system.data;
    *images = (Images){.error = INFINITY};
    for (size_t i = 0; ok && i < rows; i++)
        sample_wave(reflector, &f, first * exp(SAMPLE_STEP * (double)i), extent, i);
    bool is_te_weaker = ok && scale_responses(&f);
    for (size_t count = 1; ok && count <= MAX_IMAGES && images->error > accuracy; count++)
        for (size_t i = 0; i < sizeof GROWTHS / sizeof *GROWTHS; i++)
            try_line(&f, count, GROWTHS[i], images);
    for (size_t j = 0; j < images->count; j++)
        images->items[j].is_te_weaker = is_te_weaker;
    matrix_destroy(&f.samples);
    matrix_destroy(&f.decays);
    matrix_destroy(&f.system);
    return ok;
}
