/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "connect/kernel-drivers.h"

G_BEGIN_DECLS

extern const GstAmsDescriptor gst_ams_mira220;
extern const GstAmsKernelChip gst_ams_mira220_kernel_chip;

G_END_DECLS
