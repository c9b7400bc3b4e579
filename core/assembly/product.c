#include "assembly/product.h"

enum { Z = 2 };

/* The sum of epsilon_ijk a_i (d_j g) b_k. A side that is held to the axis has only i or k = z. */
static int expand_curl(const bool on_axis[2], const int along_z[2], ProductPart *parts) {
    int count = 0;
    for (int sign = -1; sign <= 1; sign += 2)
        for (int i = 0; i < 3; i++) {
            int j = (i + 3 + sign) % 3, k = 3 - i - j;
            if ((!on_axis[0] || i == Z) && (!on_axis[1] || k == Z))
                parts[count++] = (ProductPart){
                    sign, 1 + j, {on_axis[0] ? along_z[0] : i, on_axis[1] ? along_z[1] : k}};
        }
    return count;
}

int product_expand(Product product, const Trace traces[2], ProductPart parts[MAX_PRODUCT_PARTS]) {
    const int along_z[2] = {trace_components(traces[0]) - 1, trace_components(traces[1]) - 1};
    if (product == PRODUCT_Z_Z) {
        *parts = (ProductPart){1, 0, {along_z[0], along_z[1]}};
        return 1;
    }
    if (product != PRODUCT_GREEN && product != PRODUCT_GRADIENT)
        return expand_curl((const bool[]){product == PRODUCT_Z_CURL, product == PRODUCT_CURL_Z},
                           along_z, parts);
    int count = product == PRODUCT_GREEN ? trace_components(traces[0]) : 3;
    for (int c = 0; c < count; c++)
        parts[c] = (ProductPart){
            1, product == PRODUCT_GREEN ? 0 : 1 + c, {along_z[0] ? c : 0, along_z[1] ? c : 0}};
    return count;
}
