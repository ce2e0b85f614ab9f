/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* V4L2's names for raw formats, and which of them a node offers. */

#pragma once

#include "core/mode.h"
#include "transports/v4l2/node.h"

G_BEGIN_DECLS

#define GST_AMS_V4L2_N_FORMATS 15

/* The ways in which a video node can store one format. */
typedef enum {
  GST_AMS_V4L2_PACKED, /* as on the CSI-2 wire */
  GST_AMS_V4L2_PLAIN, /* a byte or a word each, in the low bits */
  GST_AMS_V4L2_WIDE, /* called 16 bits deep, so in the high bits */
  GST_AMS_V4L2_N_STORAGES
} GstAmsV4l2Storage;

typedef struct {
  GstRawMosaic mosaic;
  guint depth;
  guint32 code; /* on the media bus */
  guint32 wide_code; /* of a receiver's pad that widens it to 16 bits */
  guint32 fourccs[GST_AMS_V4L2_N_STORAGES]; /* 0 for none */
} GstAmsV4l2Format;

/* NULL if the code is not of a raw format. */
const GstAmsV4l2Format *gst_ams_v4l2_format_from_code (guint32 code);

/* Whether `fourcc` stores `format` in this way, in any Bayer order. Drivers
 * change the order with the flips. */
gboolean gst_ams_v4l2_format_is_stored_as (const GstAmsV4l2Format *format,
    GstAmsV4l2Storage storage, guint32 fourcc);

typedef struct {
  const GstAmsV4l2Format *formats[GST_AMS_V4L2_N_FORMATS];
  guint n_formats;
  GstAmsLimits limits;
} GstAmsV4l2Offer;

/* The type of a node's buffers, or 0 if it does not capture video. */
guint gst_ams_v4l2_get_capture_type (const struct v4l2_capability *answer);

/* The fourccs of a video node, as guint32. */
GArray *gst_ams_v4l2_list_fourccs (GstAmsV4l2Node *video, guint type);

/* Whether one is raw beyond doubt. GREY may be an image processor's luma. */
gboolean gst_ams_v4l2_has_sensor_fourcc (const GArray *fourccs);

/* These only ask, and return whether there is a raw format. With `fourccs`, a
 * format counts only if one of them stores it. */
gboolean gst_ams_v4l2_offer_from_sensor (GstAmsV4l2Offer *offer,
    GstAmsV4l2Node *sensor, guint pad, const GArray *fourccs);
gboolean gst_ams_v4l2_offer_from_video (GstAmsV4l2Offer *offer,
    GstAmsV4l2Node *video, const GArray *fourccs);

/* The first of `fourccs` that stores `format` in this way, or 0. */
guint32 gst_ams_v4l2_find_fourcc (const GArray *fourccs,
    const GstAmsV4l2Format *format, GstAmsV4l2Storage storage);

/* A format of this depth, with this mosaic if there is one, or NULL. */
const GstAmsV4l2Format *gst_ams_v4l2_offer_find (const GstAmsV4l2Offer *offer,
    guint depth, GstRawMosaic mosaic);

/* Mono if that is offered, or else the first Bayer order. */
GstRawMosaic gst_ams_v4l2_offer_get_mosaic (const GstAmsV4l2Offer *offer);

gboolean gst_ams_v4l2_offer_has_size (const GstAmsV4l2Offer *offer,
    GstAmsSize size);

/* Leaves in `limits` what the offer has too. */
void gst_ams_v4l2_offer_narrow (const GstAmsV4l2Offer *offer,
    GstAmsLimits *limits);

G_END_DECLS
