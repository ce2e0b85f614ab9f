/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the caps of csi2depay and miralvdsdepay have in common. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_MIRA_SIZE_CAPS \
  "width = (int) [ 1, 8192 ], height = (int) [ 1, 8192 ], " \
  "framerate = (fraction) [ 0/1, MAX ]"

/* Reads an optional field of wire caps, which may be NULL, unless `*value` is
 * set already. It must be `min`, or that plus a multiple of `step`, up to
 * `max`. `cure` says so in the error. */
gboolean gst_mira_caps_get_field (const GstStructure *caps, const gchar *field,
    guint min, guint max, guint step, const gchar *cure, guint *value,
    GError **error);

gboolean gst_mira_caps_get_height (const GstStructure *caps, guint *height,
    GError **error);

G_END_DECLS
