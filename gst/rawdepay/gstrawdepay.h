/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Base class of the depayloaders. A subclass supplies a wire decoder; this
 * does caps, segments, timestamps and the damage policy, and has the
 * properties `capture-error`, `stats`, `color-filter` and `framerate`. */

#pragma once

#include <gst/rawsensor/gstrawdepacketizer.h>

G_BEGIN_DECLS

#define GST_TYPE_RAW_DEPAY (gst_raw_depay_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstRawDepay, gst_raw_depay, GST, RAW_DEPAY,
    GstElement)

struct _GstRawDepayClass {
  GstElementClass parent_class;

  GstDebugCategory *debug;

  /* Frames a second, for bytes that come with no timestamps and no rate. */
  gint default_framerate;

  /* Called before the first buffer, and again when the wire caps change in
   * more than their rate and colour filter. `caps` is NULL after filesrc. */
  GstRawWireDecoder *(*create_decoder) (GstRawDepay *depay,
      const GstStructure *caps, GError **error);
};

G_END_DECLS
