/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The emulated Mira220. docs/reference/mira220.md lists its options. */

#pragma once

#include "emulator/mira-model.h"

G_BEGIN_DECLS

GstAmsMiraModel *gst_ams_mira220_model_new (GstAmsOptions *options);

G_END_DECLS
