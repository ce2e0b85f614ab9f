/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What AVX2 and AVX-512 share. Before this, the level's file defines:
 *
 *   TARGET, INLINE    the attributes of its functions
 *   Vector            with the number of its BYTES and WORDS
 *   V (name)          its intrinsic of that name
 *   load, store, load_in_all_lanes
 *   have_common_bits
 *   replace_words     those for which a second vector is not zero
 *   top_bits          of each byte, as an integer
 *   zero_bytes        an integer with a bit for each
 *   classify_rest     the kernel for less than BYTES pixels
 */

#pragma once

#include "correction.h"

/* The processor's own prefetch starts afresh at each page. */
INLINE void
prefetch_ahead (const void *position)
{
  __builtin_prefetch ((const char *) position + 1024);
}
