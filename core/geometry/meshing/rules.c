#include "geometry/meshing/rules.h"

#include "base/numbers.h"

Grading grading_for(double wanted, double reach, double ratio) {
    /* The margins keep round numbers off the thresholds. */
    double share = max(THINNEST_LAYER, wanted / reach);
    if (!(share < 0.501))
        return (Grading){0};
    double count = clamp(ceil(log(share) / log(ratio) - 1e-3), 1, MOST_LAYERS);
    double growth = max(pow(share, -1 / count), 3);
    return (Grading){(int)count, reach * pow(growth, -count), growth};
}
