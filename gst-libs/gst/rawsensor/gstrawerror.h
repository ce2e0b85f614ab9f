/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Errors have two layers. The first line of a GError's message is for the user
 * and names the cause and the cure; any further lines are debug detail. The
 * domain is one of GStreamer's, so that the error can be posted as it is. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Both free the GError. */
#define GST_RAW_POST_ERROR(element, error) \
  gst_raw_post_message (GST_ELEMENT (element), GST_MESSAGE_ERROR, error, \
      __FILE__, G_STRFUNC, __LINE__)
#define GST_RAW_POST_WARNING(element, error) \
  gst_raw_post_message (GST_ELEMENT (element), GST_MESSAGE_WARNING, error, \
      __FILE__, G_STRFUNC, __LINE__)

void gst_raw_post_message (GstElement *element, GstMessageType type,
    GError *error, const gchar *file, const gchar *function, gint line);

/* The error for a buffer that comes before any caps, as from filesrc. */
GError *gst_raw_error_new_no_caps (void);

/* The error for `caps` that the peer of `srcpad` refuses. It names the element
 * that is missing between them, or the field that differs. */
GError *gst_raw_error_new_refused_caps (GstPad *srcpad, const GstCaps *caps);

G_END_DECLS
