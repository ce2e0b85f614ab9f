/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the elements do with a wrong property value. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Takes `error`, which is NULL for a good value, and returns whether to store
 * the value. A running element warns and keeps the last one. A stopped one
 * stores anything, as properties come in any order, and fails when it starts.
 * Call it without the object lock. */
gboolean gst_raw_setting_accept (gpointer element, const GParamSpec *pspec,
    GError *error);

G_END_DECLS
