/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Brings a captured frame into the layout of the negotiated caps. */

#pragma once

#include <gst/rawsensor/gstrawframe.h>

G_BEGIN_DECLS

/* Ready for use when zeroed. */
typedef struct {
  gboolean padding_allowed; /* downstream reads GstVideoMeta */
  gboolean junk_bits; /* the other bits of 16-bit words are not zero */
  gboolean uncached; /* the frames are slow to read, except by memcpy() */

  /*< private >*/
  GstBufferPool *pool;
  gsize pool_size;
} GstAmsConverter;

/* Takes the writable `buffer`, and returns it or a converted one. Its sensor
 * meta gets the depth and shift. */
GstBuffer *gst_ams_convert (GstAmsConverter *converter, GstBuffer *buffer,
    const GstRawInfo *from, const GstRawInfo *to, GError **error);

void gst_ams_converter_clear (GstAmsConverter *converter);

G_END_DECLS
