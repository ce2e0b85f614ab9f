/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Adds the templates of one "sink" and one "src" pad that always exist. */
void gst_raw_element_class_add_pads (GstElementClass *klass,
    const gchar *sink_caps, const gchar *src_caps);

G_END_DECLS
