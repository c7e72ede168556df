// The few operations on a vector of bounds that the kernels are written in, for AVX2. A mask has
// all bits set in the lanes where a comparison holds.
#ifndef DTAC_RUNTIME_DBM_LANES_H
#define DTAC_RUNTIME_DBM_LANES_H

#if defined(__x86_64__) && defined(__GNUC__)
#define ZONE_HAS_AVX2 1

#include <immintrin.h>
#include <stdint.h>

#define AVX2_FUNCTION __attribute__((target("avx2")))

AVX2_FUNCTION static inline __m256i avx2_lane_numbers_16(void) {
    return _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

AVX2_FUNCTION static inline __m256i avx2_lane_numbers_32(void) {
    return _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
}

AVX2_FUNCTION static inline __m256i avx2_lane_numbers_64(void) {
    return _mm256_setr_epi64x(0, 1, 2, 3);
}

AVX2_FUNCTION static inline __m256i avx2_lesser_64(__m256i first, __m256i second) {
    return _mm256_blendv_epi8(first, second, _mm256_cmpgt_epi64(first, second));
}

AVX2_FUNCTION static inline __m256i avx2_greater_64(__m256i first, __m256i second) {
    return _mm256_blendv_epi8(second, first, _mm256_cmpgt_epi64(first, second));
}

AVX2_FUNCTION static inline int64_t avx2_least_64(__m256i lanes) {
    lanes = avx2_lesser_64(lanes, _mm256_permute4x64_epi64(lanes, _MM_SHUFFLE(1, 0, 3, 2)));
    lanes = avx2_lesser_64(lanes, _mm256_shuffle_epi32(lanes, _MM_SHUFFLE(1, 0, 3, 2)));
    return _mm_cvtsi128_si64(_mm256_castsi256_si128(lanes));
}

AVX2_FUNCTION static inline int16_t avx2_least_16(__m256i lanes) {
    __m128i sign = _mm_set1_epi16(INT16_MIN);
    __m128i half = _mm_min_epi16(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
    return (int16_t)_mm_cvtsi128_si32(_mm_minpos_epu16(half ^ sign) ^ sign);
}

AVX2_FUNCTION static inline int32_t avx2_least_32(__m256i lanes) {
    __m128i half = _mm_min_epi32(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
    half = _mm_min_epi32(half, _mm_shuffle_epi32(half, _MM_SHUFFLE(1, 0, 3, 2)));
    return _mm_cvtsi128_si32(_mm_min_epi32(half, _mm_shuffle_epi32(half, _MM_SHUFFLE(2, 3, 0, 1))));
}

// One vector's worth of 32-bit numbers, each in a lane.
AVX2_FUNCTION static inline __m256i avx2_load_numbers_16(const int32_t *numbers) {
    __m256i packed = _mm256_packs_epi32(_mm256_loadu_si256((const __m256i *)numbers),
                                        _mm256_loadu_si256((const __m256i *)numbers + 1));
    return _mm256_permute4x64_epi64(packed, _MM_SHUFFLE(3, 1, 2, 0));
}

AVX2_FUNCTION static inline __m256i avx2_load_numbers_32(const int32_t *numbers) {
    return _mm256_loadu_si256((const __m256i *)numbers);
}

// Lane i of the result is `bounds[picks[i]]`, for the picks that lie within one vector.
// Bytes move only within half a vector, so each half of the bounds is tried in turn.
AVX2_FUNCTION static inline __m256i avx2_pick_16(const void *bounds, __m256i picks) {
    __m256i bytes = _mm256_add_epi16(_mm256_mullo_epi16(picks, _mm256_set1_epi16(0x0202)),
                                     _mm256_set1_epi16(0x0100));
    __m256i low = _mm256_broadcastsi128_si256(_mm_loadu_si128(bounds));
    __m256i high = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)bounds + 1));
    return _mm256_blendv_epi8(_mm256_shuffle_epi8(low, bytes), _mm256_shuffle_epi8(high, bytes),
                              _mm256_cmpgt_epi16(picks, _mm256_set1_epi16(7)));
}

AVX2_FUNCTION static inline __m256i avx2_pick_32(const void *bounds, __m256i picks) {
    return _mm256_permutevar8x32_epi32(_mm256_loadu_si256(bounds), picks);
}

#endif
#endif
