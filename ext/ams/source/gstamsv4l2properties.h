/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The properties of a Mira's V4L2 and I2C connections. */

#pragma once

#include "gstamssrc.h"

G_BEGIN_DECLS

void gst_ams_v4l2_add_properties (GstAmsSrcClass *klass);

G_END_DECLS
