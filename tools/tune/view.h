/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the page shows of a frame: a part of the picture, and figures from the
 * raw counts. */

#pragma once

#include "convert.h"

#include <json-glib/json-glib.h>

typedef struct {
  gint x, y, width, height; /* in pixels of the raw frame; no size means all */
  gint most_columns; /* that the browser can show */
  gboolean marks_clipping;
} TuneView;

/* Adds members to `reply`. */
gboolean tune_view_describe (TuneView view, GstSample *raw, GstSample *picture,
    JsonObject *reply, GError **error);

/* The elements that turn `picture` into RGB, followed by `rest`. */
gchar *tune_view_to_rgb (GstSample *picture, const gchar *rest);
