#include "bem/kernels/kernel.h"

#include <string.h>

const Kernel *kernel_supported(size_t index) {
    const Kernel *kernels[3];
    size_t count = 0;
#ifdef __x86_64__
    /* These also ask whether the operating system saves the registers. */
    if (__builtin_cpu_supports("avx512f"))
        kernels[count++] = &KERNEL_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        kernels[count++] = &KERNEL_AVX2;
#endif
    kernels[count++] = &KERNEL_REFERENCE;
    return index < count ? kernels[index] : NULL;
}

const Kernel *kernel_choose(const char *name) {
    for (size_t i = 0; name && kernel_supported(i); i++)
        if (strcmp(kernel_supported(i)->name, name) == 0)
            return kernel_supported(i);
    return kernel_supported(0);
}
