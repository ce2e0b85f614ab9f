/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The names that rawsensorparse knows: ours, V4L2's and libcamera's. */

#pragma once

#include <gst/rawsensor/gstrawinfo.h>

G_BEGIN_DECLS

/* Sets the format in `info`, with no shift, size or rate. */
gboolean gst_raw_file_format_parse (const gchar *name, GstRawInfo *info,
    gboolean *is_big_endian, GError **error);

/* Our name for it. */
gchar *gst_raw_file_format_name (const GstRawInfo *info,
    gboolean is_big_endian);

G_END_DECLS
