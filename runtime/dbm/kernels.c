// Instantiates the DBM kernels for each width and instruction set, and picks among them.
#include "runtime/dbm/compact.h"
#include "runtime/dbm/lanes.h"

#define KERNEL_PASTE(first, second) first##second
#define KERNEL_JOIN(first, second) KERNEL_PASTE(first, second)
#define KERNEL_SPELL(name, bits, avx2) zone_##name##_##bits##_##avx2
#define KERNEL_NAME(name, bits, avx2) KERNEL_SPELL(name, bits, avx2)

#define KERNEL_BITS 16
#define KERNEL_AVX2 0
#define KERNEL_LABEL "scalar, 16-bit"
#include "runtime/dbm/kernel_template.h"

#define KERNEL_BITS 32
#define KERNEL_AVX2 0
#define KERNEL_LABEL "scalar, 32-bit"
#include "runtime/dbm/kernel_template.h"

#define KERNEL_BITS 64
#define KERNEL_AVX2 0
#define KERNEL_LABEL "scalar, 64-bit"
#include "runtime/dbm/kernel_template.h"

#ifdef ZONE_HAS_AVX2
#define KERNEL_BITS 16
#define KERNEL_AVX2 1
#define KERNEL_LABEL "AVX2, 16-bit"
#include "runtime/dbm/kernel_template.h"

#define KERNEL_BITS 32
#define KERNEL_AVX2 1
#define KERNEL_LABEL "AVX2, 32-bit"
#include "runtime/dbm/kernel_template.h"

#define KERNEL_BITS 64
#define KERNEL_AVX2 1
#define KERNEL_LABEL "AVX2, 64-bit"
#include "runtime/dbm/kernel_template.h"
#endif

const ZoneKernels *zone_kernels_for(int64_t largest_constant, bool allow_vectors) {
    const ZoneKernels *narrow = &zone_kernels_16_0, *wide = &zone_kernels_32_0,
                      *widest = &zone_kernels_64_0;
#ifdef ZONE_HAS_AVX2
    if (allow_vectors && __builtin_cpu_supports("avx2")) {
        narrow = &zone_kernels_16_1;
        wide = &zone_kernels_32_1;
        widest = &zone_kernels_64_1;
    }
#else
    (void)allow_vectors;
#endif
    if (largest_constant <= narrow->largest_constant)
        return narrow;
    return largest_constant <= wide->largest_constant ? wide : widest;
}
