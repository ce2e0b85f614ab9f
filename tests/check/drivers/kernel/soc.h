/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The platform data through which a receiver's driver gets its registers. */

#pragma once

#include <linux/types.h>

#define SOC_REGION_SIZE 0x10000
#define SOC_N_REGIONS 4

struct soc {
  u32 *registers; /* all regions, one after the other */
  void (*write) (u32 offset, u32 value);
};
