/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Puts a frame into CSI-2 packets, back to back, as a bridge delivers them.
 * It shares no code with the decoder, so that each checks the other. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef struct {
  /* A row is filled up with zeros to a multiple of 4 pixels at 10 bits, and of
   * 2 at 12. It must fit a packet: 65535 bytes. */
  guint width;
  guint height; /* 0 sends no pixels, as in a statistics-only stream */
  guint depth; /* 8, 10 or 12 */
  guint virtual_channel; /* 0 to 3 */
  guint16 frame_number; /* 0 means that frames are not numbered */
  gboolean line_numbers; /* line start and end packets around each row */
  const guint8 *embedded; /* optional: sent after the last row, as type 0x12 */
  guint16 embedded_size;
} GstAmsCsi2Frame;

gsize gst_ams_csi2_frame_size (const GstAmsCsi2Frame *frame);

/* `counts` are right-aligned, without padding. Returns the bytes written, which
 * is what gst_ams_csi2_frame_size() says. */
gsize gst_ams_csi2_write_frame (const GstAmsCsi2Frame *frame,
    const guint16 *counts, guint8 *out);

/* Writes the payload of one row, in whole groups. */
void gst_ams_csi2_pack_row (const guint16 *counts, guint width, guint depth,
    guint8 *out);

/* Writes one packet and returns its size. With a `payload`, `value` is its
 * length; without, the packet is a short one and `value` is its data field. */
gsize gst_ams_csi2_write_packet (guint virtual_channel, guint data_type,
    guint16 value, const guint8 *payload, guint8 *out);

G_END_DECLS
