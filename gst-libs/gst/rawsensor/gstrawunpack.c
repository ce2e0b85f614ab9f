/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawunpack.h"
#include "kernels/kernels.h"

static GstRawUnpackKind
unpack_kind (const GstRawInfo *info)
{
  if (info->depth == 14)
    return GST_RAW_UNPACK_14M;
  if (info->packing == GST_RAW_PACKING_MIPI)
    return info->depth == 10 ? GST_RAW_UNPACK_10M : GST_RAW_UNPACK_12M;
  return info->depth == 10 ? GST_RAW_UNPACK_10P : GST_RAW_UNPACK_12P;
}

void
gst_raw_row_unpack_and_subtract (guint16 *to, guint shift, const guint8 *from,
    const GstRawInfo *info, const guint16 *levels)
{
  gst_raw_kernels ()->correction.unpack[unpack_kind (info)](to, from, levels,
      info->width, shift);
}

void
gst_raw_row_unpack (guint16 *to, guint shift, const guint8 *from,
    const GstRawInfo *info)
{
  const GstRawCorrectionKernels *kernels = &gst_raw_kernels ()->correction;

  if (gst_raw_info_is_packed (info)) {
    gst_raw_row_unpack_and_subtract (to, shift, from, info, NULL);
  } else if (info->packing == GST_RAW_PACKING_8) {
    kernels->widen (to, from, info->width, shift);
  } else {
    kernels->realign (to, (const guint16 *) from, info->width, info->shift,
        gst_raw_info_full_scale (info), shift);
  }
}

void
gst_raw_frame_unpack (GstRawFrame *to, const GstRawFrame *from)
{
  gboolean to_bytes = to->info.packing == GST_RAW_PACKING_8;

  if (to_bytes && from->info.packing == GST_RAW_PACKING_8) {
    if (to->data != from->data)
      gst_raw_frame_copy (to, from);
    return;
  }
  for (guint y = 0; y < from->info.height; y++) {
    guint8 *row = gst_raw_frame_row (to, y);
    const guint8 *source = gst_raw_frame_row (from, y);

    if (to_bytes)
      gst_raw_kernels ()->correction.narrow (row, (const guint16 *) source,
          from->info.width);
    else
      gst_raw_row_unpack ((guint16 *) row, to->info.shift, source, &from->info);
  }
}
