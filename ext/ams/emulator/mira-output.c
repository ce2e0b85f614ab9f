/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "mira-output.h"
#include "wire/csi2-writer.h"
#include "wire/lvds-writer.h"

#include <string.h>

#define LVDS_BLANKING 8

static GstAmsCsi2Frame
describe_csi2 (const GstAmsMiraPicture *picture)
{
  const GstAmsMiraFrame *frame = &picture->frame;

  return (GstAmsCsi2Frame){ .width = picture->width,
    .height = frame->statistics_only ? 0 : picture->height,
    .depth = frame->shot.depth,
    .virtual_channel = frame->virtual_channel,
    .frame_number = picture->number % G_MAXUINT16 + 1,
    .line_numbers = frame->line_numbers,
    .embedded = picture->embedded_size ? picture->embedded : NULL,
    .embedded_size = picture->embedded_size };
}

static GstAmsLvdsFrame
describe_lvds (const GstAmsMiraPicture *picture)
{
  const GstAmsMiraFrame *frame = &picture->frame;

  return (GstAmsLvdsFrame){ .width = picture->width,
    .height = picture->height,
    .depth = frame->shot.depth,
    .lanes = CLAMP (frame->lanes, 1, 2),
    .lsb_first = frame->lsb_first,
    .dummy = { frame->dummy_words[0], frame->dummy_words[1] },
    .blanking = LVDS_BLANKING };
}

gsize
gst_ams_mira_output_size (const GstAmsMiraPicture *picture,
    const GstAmsMode *mode)
{
  GstAmsCsi2Frame csi2 = describe_csi2 (picture);
  GstAmsLvdsFrame lvds = describe_lvds (picture);

  if (mode->wire == GST_AMS_WIRE_NONE)
    return gst_raw_info_size (&mode->info);
  return picture->frame.lvds ? gst_ams_lvds_frame_size (&lvds)
                             : gst_ams_csi2_frame_size (&csi2);
}

static guint
write_frame (const GstAmsMiraPicture *picture, const GstAmsMode *mode,
    gboolean corrupt, guint8 *out)
{
  const GstAmsMiraFrame *frame = &picture->frame;
  const GstRawInfo *info = &mode->info;
  guint n_rows = corrupt ? info->height / 2 : info->height;

  if (frame->garbled || frame->lvds || frame->statistics_only ||
      frame->shot.depth != info->depth || picture->width != info->width ||
      picture->height != info->height)
    n_rows = 0;
  for (guint y = 0; y < n_rows; y++)
    gst_ams_csi2_pack_row (picture->counts + (gsize) y * info->width,
        info->width, info->depth, out + y * info->stride);
  memset (out + n_rows * info->stride, 0,
      (info->height - n_rows) * info->stride);
  return info->height - n_rows;
}

guint
gst_ams_mira_output_write (const GstAmsMiraPicture *picture,
    const GstAmsMode *mode, gboolean corrupt, guint8 *out)
{
  GstAmsCsi2Frame csi2 = describe_csi2 (picture);
  GstAmsLvdsFrame lvds = describe_lvds (picture);
  gsize size;

  if (mode->wire == GST_AMS_WIRE_NONE)
    return write_frame (picture, mode, corrupt, out);

  size = picture->frame.lvds
      ? gst_ams_lvds_write_frame (&lvds, picture->counts, out)
      : gst_ams_csi2_write_frame (&csi2, picture->counts, out);
  if (corrupt || picture->frame.garbled)
    memset (out + size / 2, 0, size / 8);
  return 0;
}
