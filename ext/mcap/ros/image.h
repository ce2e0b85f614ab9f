/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* sensor_msgs/msg/Image, and how its encodings relate to caps. */

#pragma once

#include "cdr.h"

#include <gst/rawsensor/gstrawinfo.h>

G_BEGIN_DECLS

#define ROS_IMAGE_TYPE "sensor_msgs/msg/Image"
#define ROS1_IMAGE_TYPE "sensor_msgs/Image"
#define ROS_IMAGE_DEFINITION \
  "std_msgs/Header header\nuint32 height\nuint32 width\nstring encoding\n" \
  "uint8 is_bigendian\nuint32 step\nuint8[] data\n" CDR_HEADER_DEFINITION

#define ROS_IMAGE_CAPS \
  GST_RAW_UNPACKED_CAPS \
  "; " GST_RAW_PACKED_CAPS "; video/x-raw, format = (string) { RGB, BGR, " \
  "RGBA, BGRA, RGBA64_LE, BGRA64_LE, UYVY, YUY2 }, " GST_RAW_SIZE_CAPS

#define ROS_ENCODING_SIZE 32

/* What caps say of a frame's bytes. */
typedef struct {
  gchar encoding[ROS_ENCODING_SIZE];
  guint width;
  guint height;
  gboolean has_words; /* 16-bit samples */
  gsize row_bytes;
  gsize default_stride;
} RosImageLayout;

typedef struct {
  guint64 stamp_ns;
  guint32 width;
  guint32 height;
  gchar encoding[ROS_ENCODING_SIZE];
  gboolean big_endian;
  guint32 step;
  McapCursor pixels;
} RosImage;

gboolean ros_image_layout_from_caps (RosImageLayout *layout,
    const GstCaps *caps, GError **error);

/* The message up to its pixels, which take `step` bytes for each row. */
GByteArray *ros_image_serialize_head (const RosImageLayout *layout, gsize step,
    guint64 stamp_ns, const gchar *frame_id);

gboolean ros_image_parse (RosImage *image, CdrReader reader, GError **error);

/* The caps that the message alone implies. */
GstCaps *ros_image_guess_caps (const RosImage *image, GError **error);

/* Whether the image is of the layout's size, and has all its rows. */
gboolean ros_image_check (const RosImage *image, const RosImageLayout *layout,
    GError **error);

/* The pixels of a checked image, little-endian, at the default stride.
 * NULL if there is no memory for them. */
GstMemory *ros_image_copy_pixels (const RosImage *image,
    const RosImageLayout *layout);

G_END_DECLS
