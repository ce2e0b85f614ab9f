/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A 12-bit scene for the benchmarks of the correction chain. */

#pragma once

#include <stddef.h>
#include <stdint.h>

#define SCENE_WIDTH 1600
#define SCENE_BLACK 64
#define SCENE_DEFECT_STEP 2003 /* 0.05 % of the pixels */

/* Ramps with hard edges, and noise, but no defect. */
static inline unsigned
scene_count (size_t index)
{
  unsigned x = index % SCENE_WIDTH, y = index / SCENE_WIDTH;
  uint32_t hash = (uint32_t) index * 2654435761u;

  hash = (hash ^ hash >> 15) * 2246822519u;
  return SCENE_BLACK + 600 + (x + y) / 2 + (x / 100 + y / 100) % 2 * 900 +
      (hash >> 26);
}

/* Hot and dead by turns, for each index that is a multiple of the step. */
static inline unsigned
scene_defect (size_t index)
{
  return index / SCENE_DEFECT_STEP % 2 ? 4095 : 0;
}
