/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the packets in CSI-2 bytes, and finds them again after garbage. One
 * header in 256 random ones is exact and four zeros are a frame start, so out
 * of step it believes a header only with its CRC or with the next header.
 *
 * Filler between packets keeps it in step: padding, which is 0x00 or 0xFF like
 * the D-PHY's trailer, and the D-PHY's sync byte. */

#pragma once

#include <gst/rawsensor/wire/csi2packet.h>
#include <gst/rawsensor/wire/lookahead.h>

G_BEGIN_DECLS

typedef struct {
  GstRawCsi2Header header;
  const guint8 *payload; /* NULL for a short packet */
  guint64 position;
  gboolean is_bad; /* by its CRC, or without one by where the next begins */
  gboolean lacks_crc;
  gboolean is_confirmed; /* a long one, which chance does not explain */
  gboolean in_padded_stream; /* where four zeros need not be a frame start */

  /* What lay between the last packet and this one. */
  gboolean follows_break; /* they are not back to back */
  gboolean follows_filler; /* all bytes between were filler */
  gboolean follows_bad; /* the last packet failed its CRC */
  guint64 n_skipped; /* 0 also if the last packet was cut short */
} GstRawCsi2Packet;

typedef struct {
  GstRawWireDecoder *decoder; /* for its counters and log */
  void (*packet) (gpointer user_data, const GstRawCsi2Packet *packet);
  /* Sees each exact long header that is in step, before its payload. */
  void (*announce) (gpointer user_data, const GstRawCsi2Header *header);
  gpointer user_data;

  /*< private >*/
  guint64 next; /* where the next packet is due */
  gboolean is_after_bad; /* the last packet failed its CRC */
  gboolean is_after_zeros; /* it was four zeros */
  GstRawCsi2Header last_good; /* of the long packets */
  gboolean saw_garbage; /* since `next` */
  guint64 crc_budget_used_until; /* see can_afford() */
  guint n_back_to_back; /* packets since the last filler, up to a limit */
  gboolean has_packet;
  guint frame_number; /* in the last frame mark of channel 0 */
  gboolean has_crcs;
  guint n_without_crc; /* long packets since a good CRC, up to a limit */
} GstRawCsi2Scanner;

/* A stream starts at `position`. */
void gst_raw_csi2_scanner_reset (GstRawCsi2Scanner *self, guint64 position);

/* A GstRawWireParseFunc. */
void gst_raw_csi2_scanner_parse (gpointer scanner, GstRawWireSpan *span);

G_END_DECLS
