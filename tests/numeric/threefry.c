#include "numeric/threefry.h"

#include <criterion/criterion.h>

/* The input is the counter and then the key: zeros, ones, and the digits of pi. The answers are
 * those of the authors' own library, Random123. */
static const struct {
    uint64_t in[8], two[2], four[4];
} known[] = {
    {{0, 0, 0, 0, 0, 0, 0, 0},
     {0xc2b6e3a8c2c69865, 0x6f81ed42f350084d},
     {0x09218ebde6c85537, 0x55941f5266d86105, 0x4bd25e16282434dc, 0xee29ec846bd2e40b}},
    {{UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX,
      UINT64_MAX},
     {0xe02cb7c4d95d277a, 0xd06633d0893b8b68},
     {0x29c24097942bba1b, 0x0371bbfb0f6f4e11, 0x3c231ffa33f83a1c, 0xcd29113fde32d168}},
    {{0x243f6a8885a308d3, 0x13198a2e03707344, 0xa4093822299f31d0, 0x082efa98ec4e6c89,
      0x452821e638d01377, 0xbe5466cf34e90c6c, 0xc0ac29b7c97c50dd, 0x3f84d5b5b5470917},
     {0x263c7d30bb0f0af1, 0x56be8361d3311526},
     {0xbb893fd42eac50eb, 0x7ca8b22905f3443a, 0xe204b8dcb4daace7, 0x3e1070a2327bfc09}},
};

Test(threefry, gives_the_known_answers)
{
    for (size_t k = 0; k < sizeof known / sizeof *known; k++) {
        const uint64_t *in = known[k].in;
        struct words2 two =
            threefry2x64((struct words2){{in[0], in[1]}}, (struct words2){{in[2], in[3]}});
        struct words4 four = threefry4x64((struct words4){{in[0], in[1], in[2], in[3]}},
                                          (struct words4){{in[4], in[5], in[6], in[7]}});
        cr_expect_arr_eq(two.word, known[k].two, sizeof two.word);
        cr_expect_arr_eq(four.word, known[k].four, sizeof four.word);
    }
}
