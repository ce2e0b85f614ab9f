/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes the source elements to check. */

#pragma once

#include <gst/gst.h>

/* From SOURCE [PROPERTY=VALUE...]. Floating. */
GstElement *check_source_parse (const gchar *const *words, GError **error);

/* A floating source for each sensor that the device provider lists. */
GList *check_source_find_all (void);

/* As it would be written for gst-launch-1.0, with its device. */
gchar *check_source_describe (GstElement *source);
