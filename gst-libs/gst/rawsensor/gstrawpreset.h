/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstPreset, with strings that survive it. GStreamer's own implementation
 * escapes a string twice and unescapes it once, which spoils a path with a
 * space, and it does not save an unset one. So strings stay out of the preset's
 * properties, and go into its metadata. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_RAW_IMPLEMENT_PRESET \
  G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_raw_preset_interface_init)

void gst_raw_preset_interface_init (GstPresetInterface *iface);

/* For an element with its own implementation. `strings` names its string
 * properties; a preset that lacks one leaves it as it is. */
gboolean gst_raw_preset_save (GstPreset *preset, const gchar *name,
    GStrv strings);
gboolean gst_raw_preset_load (GstPreset *preset, const gchar *name,
    GStrv strings);

G_END_DECLS
