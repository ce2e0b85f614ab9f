/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawunpack.h"
#include "kernels/kernels.h"

static GstRawUnpackKind
unpack_kind (const GstRawInfo *info)
{
  if (info->packing == GST_RAW_PACKING_MIPI)
    return info->depth == 10 ? GST_RAW_UNPACK_10M : GST_RAW_UNPACK_12M;
  return info->depth == 10 ? GST_RAW_UNPACK_10P : GST_RAW_UNPACK_12P;
}

/* A group has the high bytes of four pixels, then their six low bits each. */
static void
unpack_raw14 (guint16 *to, const guint8 *from, guint n, guint shift)
{
  for (guint first = 0; first < n; first += 4, from += 7) {
    guint low = GST_READ_UINT24_LE (from + 4);

    for (guint i = 0; i < MIN (4, n - first); i++, low >>= 6)
      to[first + i] = (from[i] << 6 | (low & 0x3F)) << shift;
  }
}

void
gst_raw_row_unpack (guint16 *to, guint shift, const guint8 *from,
    const GstRawInfo *info)
{
  const GstRawCorrectionKernels *kernels = &gst_raw_kernels ()->correction;

  if (gst_raw_info_is_packed (info) && info->depth == 14) {
    unpack_raw14 (to, from, info->width, shift);
  } else if (gst_raw_info_is_packed (info)) {
    kernels->unpack[unpack_kind (info)](to, from, info->width, shift);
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
