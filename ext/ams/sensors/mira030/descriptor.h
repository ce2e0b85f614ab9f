/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "connect/kernel-drivers.h"

G_BEGIN_DECLS

extern const GstAmsDescriptor gst_ams_mira030;
extern const GstAmsKernelChip gst_ams_mira030_kernel_chip;

G_END_DECLS
