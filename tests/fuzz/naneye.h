/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "wire.h"

#include "support/naneyewire.h"

/* Adds recipes for a few rows and for a whole frame, each after the two bytes
 * of `options`. Each symbol lasts `n_samples` bits. */
void fuzz_add_naneye_seeds (GPtrArray *seeds, TestLink link, guint n_samples,
    const guint8 options[2]);
