/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstPreset, in GStreamer's file format. GStreamer's own implementation spoils
 * a string with a space, does not save an unset one, and skips in silence what
 * it cannot parse. This one warns on the bus of all that it cannot do.
 *
 * Strings are saved in quotes among a preset's metadata, and are read from
 * there or from a plain key. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_RAW_IMPLEMENT_PRESET \
  G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_raw_preset_interface_init)

/* An element may replace get_property_names() afterwards. The properties are
 * loaded in its order. */
void gst_raw_preset_interface_init (GstPresetInterface *iface);

/* For an element that wraps these two. */
gboolean gst_raw_preset_save (GstPreset *preset, const gchar *name);
gboolean gst_raw_preset_load (GstPreset *preset, const gchar *name);

G_END_DECLS
