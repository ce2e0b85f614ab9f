/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "connect/connection.h"

G_BEGIN_DECLS

extern const GstAmsMira gst_ams_mira130;

G_END_DECLS
