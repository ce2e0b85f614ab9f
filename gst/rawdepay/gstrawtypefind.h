/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Registers a typefinder for each wire form. */
gboolean gst_raw_type_find_register (GstPlugin *plugin);

G_END_DECLS
