/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "csi2.h"
#include "csi2scanner.h"

#define HEADER_SIZE GST_RAW_CSI2_HEADER_SIZE

/* Failed CRCs may cover this many bytes for each byte of the stream, after a
 * first allowance. False headers then cannot make the search slow. */
#define CRC_BYTES_PER_BYTE 16
#define CRC_ALLOWANCE (4 << 20)

#define SYNC_BYTE 0xB8

/* This much filler after a packet is as good a sign as the next header. */
#define ENOUGH_FILLER_BYTES 16
#define FOLLOWER_BYTES (ENOUGH_FILLER_BYTES + HEADER_SIZE)

/* Packets in a row that show a stream to have no padding, or no CRCs. */
#define ENOUGH_BACK_TO_BACK 4
#define ENOUGH_WITHOUT_CRC 3

typedef enum {
  VERDICT_GARBAGE,
  VERDICT_PACKET,
  VERDICT_PACKET_WITHOUT_CRC,
  VERDICT_BAD_PACKET,
  VERDICT_WAIT,
} Verdict;

/* Bytes that may begin a packet. */
typedef struct {
  GstRawWireSpan *span;
  const guint8 *data;
  guint64 position;
  GstRawCsi2Header header;
  gboolean is_due; /* just where the last packet ended */
  gboolean is_in_step; /* due, or after filler alone */
} Candidate;

static gboolean
is_long (const GstRawCsi2Header *header)
{
  return header->type >= GST_RAW_CSI2_FIRST_LONG;
}

static gboolean
is_mark (const GstRawCsi2Header *header)
{
  return header->type <= GST_RAW_CSI2_LINE_END;
}

/* The data types that are worth a CRC, or a vote, out of step. */
static gboolean
is_familiar (const GstRawCsi2Header *header)
{
  return is_mark (header) ||
      (header->value > 0 &&
          (header->type == GST_RAW_CSI2_EMBEDDED ||
              gst_raw_csi2_is_row (header)));
}

static gboolean
is_like (const GstRawCsi2Header *a, const GstRawCsi2Header *b)
{
  return a->channel == b->channel && a->type == b->type && a->value == b->value;
}

/* Only a zero may also begin a header: that of a frame start on channel 0. */
static gboolean
is_filler (guint8 byte)
{
  return byte == 0x00 || byte == 0xFF || byte == SYNC_BYTE;
}

static gsize
count_filler (const guint8 *data, gsize size)
{
  gsize n_bytes = 0;

  while (n_bytes < size && is_filler (data[n_bytes]))
    n_bytes++;
  return n_bytes;
}

/* Also at the start, until the stream has shown otherwise. */
static gboolean
is_padded (const GstRawCsi2Scanner *self)
{
  return self->n_back_to_back < ENOUGH_BACK_TO_BACK;
}

static gboolean
lacks_crcs (const GstRawCsi2Scanner *self)
{
  return self->n_without_crc == ENOUGH_WITHOUT_CRC;
}

static gboolean
is_in_step (const GstRawCsi2Scanner *self, guint64 position)
{
  return position == self->next ||
      (position > self->next && !self->saw_garbage);
}

static gboolean
is_expected (const GstRawCsi2Scanner *self, const Candidate *candidate)
{
  return candidate->is_due || (candidate->is_in_step && is_padded (self));
}

static gboolean
is_zeros (const guint8 *data)
{
  return (data[0] | data[1] | data[2] | data[3]) == 0;
}

static gboolean
are_both_starts (const GstRawCsi2Header *a, const GstRawCsi2Header *b)
{
  return a->type == GST_RAW_CSI2_FRAME_START && b->type == a->type &&
      b->channel == a->channel;
}

static gsize
packet_size (const GstRawCsi2Header *header, gboolean has_crc)
{
  if (!is_long (header))
    return HEADER_SIZE;
  return HEADER_SIZE + header->value + (has_crc ? GST_RAW_CSI2_FOOTER_SIZE : 0);
}

static gsize
n_bytes_left (const Candidate *candidate)
{
  return candidate->span->size - candidate->span->used;
}

/* If the candidate has not `size` bytes, asks for them. */
static gboolean
has_bytes (const Candidate *candidate, gsize size)
{
  GstRawWireSpan *span = candidate->span;

  span->wanted = span->used + size;
  return span->wanted <= span->size;
}

static Verdict
lacking_bytes (const Candidate *candidate)
{
  return candidate->span->is_last ? VERDICT_GARBAGE : VERDICT_WAIT;
}

static gboolean
is_exact_and_familiar (const guint8 *data, GstRawCsi2Header *header)
{
  *header = gst_raw_csi2_read_header (data);
  return header->state == GST_RAW_CSI2_HEADER_EXACT && is_familiar (header) &&
      !is_zeros (data);
}

/* Whether filler lies `offset` bytes after the candidate, and leads to a header
 * that may follow `header`. It needs FOLLOWER_BYTES there, or the stream's end.
 */
static gboolean
has_padded_follower (const Candidate *candidate, gsize offset,
    const GstRawCsi2Header *header)
{
  const guint8 *data = candidate->data + offset;
  gsize size = n_bytes_left (candidate) - offset;
  gsize n_filler = count_filler (data, MIN (size, ENOUGH_FILLER_BYTES));
  GstRawCsi2Header next;

  if (n_filler == ENOUGH_FILLER_BYTES || n_filler == size)
    return TRUE;
  /* A frame start's first two bytes may look like filler, or all three. */
  for (gsize i = n_filler - MIN (n_filler, 3); i <= n_filler; i++) {
    if (n_filler > 0 && i + HEADER_SIZE <= size &&
        is_exact_and_familiar (data + i, &next) &&
        !are_both_starts (header, &next))
      return TRUE;
  }
  return FALSE;
}

static gboolean
is_next_header (const Candidate *candidate, gsize offset)
{
  GstRawCsi2Header next = gst_raw_csi2_read_header (candidate->data + offset);

  if (next.state == GST_RAW_CSI2_HEADER_BAD ||
      count_filler (candidate->data + offset, HEADER_SIZE) == HEADER_SIZE ||
      are_both_starts (&candidate->header, &next))
    return FALSE;
  if (next.state == GST_RAW_CSI2_HEADER_EXACT)
    return is_familiar (&next) || candidate->is_due;
  return is_familiar (&next) && candidate->is_due;
}

/* Gives `if_good` if a header, or the stream's end, is `offset` bytes on. */
static Verdict
judge_by_next (const Candidate *candidate, gsize offset, gboolean allow_filler,
    Verdict if_good)
{
  gboolean has_header = has_bytes (candidate, offset + HEADER_SIZE);

  if (!has_header &&
      (!candidate->span->is_last || offset > n_bytes_left (candidate)))
    return lacking_bytes (candidate);
  if (has_header ? is_next_header (candidate, offset)
                 : offset == n_bytes_left (candidate))
    return if_good;
  if (!allow_filler || !is_filler (candidate->data[offset]))
    return VERDICT_GARBAGE;
  if (!has_bytes (candidate, offset + FOLLOWER_BYTES) &&
      !candidate->span->is_last)
    return VERDICT_WAIT;
  return has_padded_follower (candidate, offset, &candidate->header)
      ? if_good
      : VERDICT_GARBAGE;
}

/* Whether a header follows the mark that is `offset` bytes on. */
static gboolean
is_followed (const GstRawCsi2Scanner *self, const Candidate *candidate,
    gsize offset, const GstRawCsi2Header *mark)
{
  const guint8 *next = candidate->data + offset + HEADER_SIZE;
  GstRawCsi2Header header;

  if (offset + 2 * HEADER_SIZE <= n_bytes_left (candidate) &&
      (is_exact_and_familiar (next, &header) ||
          (mark->type == GST_RAW_CSI2_FRAME_END && is_zeros (next))))
    return TRUE;
  return (is_padded (self) || candidate->is_in_step) &&
      has_padded_follower (candidate, offset + HEADER_SIZE, mark);
}

static gboolean
is_next_frame_mark (const GstRawCsi2Scanner *self, const GstRawCsi2Header *mark)
{
  return mark->channel == 0 && mark->type <= GST_RAW_CSI2_FRAME_END &&
      mark->value > 0 &&
      mark->value ==
      self->frame_number + (mark->type == GST_RAW_CSI2_FRAME_START);
}

/* Whether an exact frame start stands against a header that overlaps it. */
static gboolean
is_sure_start (const GstRawCsi2Scanner *self, const Candidate *candidate,
    const GstRawCsi2Header *rival)
{
  const GstRawCsi2Header *start = &candidate->header;
  GstRawCsi2Header next;

  if (start->state != GST_RAW_CSI2_HEADER_EXACT ||
      (is_padded (self) && is_next_frame_mark (self, rival)))
    return FALSE;
  /* A sound stream must never lose a mark to chance. */
  if (n_bytes_left (candidate) >= 2 * HEADER_SIZE &&
      is_exact_and_familiar (candidate->data + HEADER_SIZE, &next) &&
      !are_both_starts (start, &next))
    return TRUE;
  /* With padding after it, only its number tells. */
  return start->value > 0 && candidate->is_in_step &&
      (!self->has_packet || is_next_frame_mark (self, start)) &&
      has_padded_follower (candidate, HEADER_SIZE, start);
}

/* Filler or a cut header, with the first bytes of the next header, can pass
 * for a mark. That next header is a long one after filler, or a mark that
 * another header follows. */
static gboolean
overlaps_header (const GstRawCsi2Scanner *self, const Candidate *candidate)
{
  const guint8 *data = candidate->data;
  gsize n_filler = count_filler (data, HEADER_SIZE);
  GstRawCsi2Header rival;

  for (guint i = 1;
       i < HEADER_SIZE && i + HEADER_SIZE <= n_bytes_left (candidate); i++) {
    if (is_exact_and_familiar (data + i, &rival) &&
        (is_long (&rival) ? i <= n_filler
                          : is_followed (self, candidate, i, &rival)) &&
        !is_sure_start (self, candidate, &rival))
      return TRUE;
  }
  return FALSE;
}

static Verdict
judge_short (const GstRawCsi2Scanner *self, const Candidate *candidate)
{
  const GstRawCsi2Header *header = &candidate->header;
  gboolean is_exact = header->state == GST_RAW_CSI2_HEADER_EXACT;
  gsize offset = HEADER_SIZE;

  if (!candidate->is_due && !is_mark (header))
    return VERDICT_GARBAGE;
  if (candidate->data[0] == 0 || !is_exact) {
    if (!has_bytes (candidate, 2 * HEADER_SIZE + FOLLOWER_BYTES) &&
        !candidate->span->is_last)
      return VERDICT_WAIT;
    if (overlaps_header (self, candidate))
      return VERDICT_GARBAGE;
  }
  if (is_zeros (candidate->data)) {
    /* Within a bad packet they are black pixels. Of a run, take the last. */
    if (candidate->position < self->next ||
        (n_bytes_left (candidate) > HEADER_SIZE &&
            candidate->data[HEADER_SIZE] == 0))
      return VERDICT_GARBAGE;
  } else if (is_exact && is_expected (self, candidate)) {
    return VERDICT_PACKET;
  }

  /* Zeros vouch for nothing, but after an end they are the next start. */
  if (header->type == GST_RAW_CSI2_FRAME_END && !is_padded (self) &&
      has_bytes (candidate, 2 * HEADER_SIZE) &&
      is_zeros (candidate->data + HEADER_SIZE))
    offset += HEADER_SIZE;
  /* A zero with other bytes after it is more likely padding than a wrong bit.
   */
  return judge_by_next (candidate, offset,
      is_exact ? is_padded (self) || candidate->is_in_step
               : is_padded (self) && candidate->data[0] != 0,
      VERDICT_PACKET);
}

static gboolean
can_afford (const GstRawCsi2Scanner *self, const Candidate *candidate)
{
  return self->crc_budget_used_until <=
      candidate->position + CRC_ALLOWANCE / CRC_BYTES_PER_BYTE;
}

/* Without a CRC, only the place of the next header confirms a packet. Out of
 * step that is too little, unless it is like the one before or after it. */
static Verdict
judge_without_crc (const GstRawCsi2Scanner *self, const Candidate *candidate)
{
  const GstRawCsi2Header *header = &candidate->header;
  gsize size = packet_size (header, FALSE);
  Verdict verdict =
      judge_by_next (candidate, size, TRUE, VERDICT_PACKET_WITHOUT_CRC);
  GstRawCsi2Header next;

  if (verdict != VERDICT_PACKET_WITHOUT_CRC || candidate->is_in_step ||
      is_like (header, &self->last_good))
    return verdict;
  if (!has_bytes (candidate, size + FOLLOWER_BYTES))
    return lacking_bytes (candidate);
  size += count_filler (candidate->data + size, ENOUGH_FILLER_BYTES);
  return is_exact_and_familiar (candidate->data + size, &next) &&
          is_like (header, &next)
      ? verdict
      : VERDICT_GARBAGE;
}

/* For a packet that no CRC confirms. */
static Verdict
judge_failed (const GstRawCsi2Scanner *self, const Candidate *candidate)
{
  const GstRawCsi2Header *header = &candidate->header;
  Verdict verdict = VERDICT_GARBAGE;

  if (!self->has_crcs && is_familiar (header))
    verdict = judge_without_crc (self, candidate);
  if (verdict != VERDICT_GARBAGE || !is_expected (self, candidate) ||
      !is_familiar (header))
    return verdict;
  if (!has_bytes (candidate, packet_size (header, !lacks_crcs (self))))
    return lacking_bytes (candidate);
  if (is_like (header, &self->last_good))
    return VERDICT_BAD_PACKET;
  return judge_by_next (candidate, packet_size (header, TRUE), is_padded (self),
      VERDICT_BAD_PACKET);
}

static Verdict
judge_long (GstRawCsi2Scanner *self, const Candidate *candidate)
{
  const GstRawCsi2Header *header = &candidate->header;
  gboolean is_sure = is_expected (self, candidate) &&
      header->state == GST_RAW_CSI2_HEADER_EXACT;
  gsize size = packet_size (header, TRUE);
  Verdict verdict;

  if (is_sure)
    self->announce (self->user_data, header);
  if ((!is_sure && !is_familiar (header)) || !can_afford (self, candidate))
    return VERDICT_GARBAGE;
  /* This comes first, as one CRC in 65536 would fit by chance. */
  if (lacks_crcs (self)) {
    verdict = judge_without_crc (self, candidate);
    if (verdict != VERDICT_GARBAGE)
      return verdict;
  }
  if (!has_bytes (candidate, size) && !candidate->span->is_last)
    return VERDICT_WAIT;
  if (size <= n_bytes_left (candidate) &&
      gst_raw_csi2_check_crc (candidate->data + HEADER_SIZE, header->value))
    return VERDICT_PACKET;

  verdict = judge_failed (self, candidate);
  if (verdict != VERDICT_WAIT && size <= n_bytes_left (candidate))
    self->crc_budget_used_until =
        MAX (self->crc_budget_used_until, candidate->position) +
        size / CRC_BYTES_PER_BYTE;
  return verdict;
}

static Verdict
judge (GstRawCsi2Scanner *self, const Candidate *candidate)
{
  GstRawCsi2HeaderState state = candidate->header.state;
  gsize n_filler = count_filler (candidate->data, HEADER_SIZE);

  if (state == GST_RAW_CSI2_HEADER_BAD ||
      (n_filler > 0 && candidate->data[0] != 0))
    return VERDICT_GARBAGE;
  if (state == GST_RAW_CSI2_HEADER_CORRECTED && !candidate->is_due &&
      !(n_filler == 0 && is_expected (self, candidate)))
    return VERDICT_GARBAGE;
  if (n_filler == HEADER_SIZE && !is_zeros (candidate->data))
    return VERDICT_GARBAGE;
  return is_long (&candidate->header) ? judge_long (self, candidate)
                                      : judge_short (self, candidate);
}

/* Whether a frame start cannot come just before it. */
static gboolean
is_within_frame (const GstRawCsi2Header *header)
{
  return header->type == GST_RAW_CSI2_LINE_END ||
      (header->type == GST_RAW_CSI2_LINE_START && header->value > 1);
}

static void
learn_padding (GstRawCsi2Scanner *self, const Candidate *candidate)
{
  if (!candidate->is_in_step || self->is_after_bad)
    return;
  if (!candidate->is_due ||
      (self->is_after_zeros && candidate->header.channel == 0 &&
          is_within_frame (&candidate->header)))
    self->n_back_to_back = 0;
  /* Four zeros are back to back with both neighbours, even as padding. */
  else if (is_padded (self) && !is_zeros (candidate->data) &&
      !self->is_after_zeros)
    self->n_back_to_back++;
}

static void
learn_crcs (GstRawCsi2Scanner *self, Verdict verdict)
{
  if (verdict == VERDICT_PACKET) {
    self->has_crcs = TRUE;
    self->n_without_crc = 0;
  } else if (!lacks_crcs (self) &&
      ++self->n_without_crc == ENOUGH_WITHOUT_CRC) {
    gst_raw_wire_decoder_log_choice (self->decoder,
        "the packets have no CRCs, so wrong pixels will go unnoticed");
  }
}

static void
count_packet (GstRawCsi2Scanner *self, const GstRawCsi2Packet *packet)
{
  guint64 *counters = self->decoder->counters;

  counters[GST_RAW_CSI2_PACKETS]++;
  counters[GST_RAW_CSI2_CRC_ERRORS] += packet->is_bad;
  counters[GST_RAW_CSI2_CRCS_ABSENT] += packet->lacks_crc;
  counters[GST_RAW_CSI2_HEADERS_CORRECTED] +=
      packet->header.state == GST_RAW_CSI2_HEADER_CORRECTED;
  if (!packet->follows_break ||
      (packet->follows_filler && !packet->follows_bad))
    return;
  counters[GST_RAW_CSI2_SYNC_LOSSES]++;
  gst_raw_wire_decoder_log_resync (self->decoder,
      "in step again at byte %" G_GUINT64_FORMAT
      ", with data type 0x%02X, after "
      "%" G_GUINT64_FORMAT " stray bytes",
      packet->position, packet->header.type, packet->n_skipped);
}

static void
take_packet (GstRawCsi2Scanner *self, const Candidate *candidate,
    Verdict verdict)
{
  const GstRawCsi2Header *header = &candidate->header;
  gboolean is_bad = verdict == VERDICT_BAD_PACKET;
  gsize size = packet_size (header,
      is_bad ? !lacks_crcs (self) : verdict == VERDICT_PACKET);
  GstRawCsi2Packet packet = {
    .header = *header,
    .payload = is_long (header) ? candidate->data + HEADER_SIZE : NULL,
    .position = candidate->position,
    .is_bad = is_bad,
    .lacks_crc = verdict == VERDICT_PACKET_WITHOUT_CRC,
    .follows_break = !candidate->is_due,
    .follows_filler = !self->saw_garbage,
    .follows_bad = self->is_after_bad,
    .n_skipped = candidate->position - MIN (self->next, candidate->position),
  };

  learn_padding (self, candidate);
  packet.in_padded_stream = is_padded (self);
  if (is_long (header) && !is_bad) {
    if (is_familiar (header))
      learn_crcs (self, verdict);
    packet.is_confirmed = verdict == VERDICT_PACKET ||
        (lacks_crcs (self) && is_like (header, &self->last_good));
    self->last_good = *header;
  }
  if (header->channel == 0 && header->type <= GST_RAW_CSI2_FRAME_END &&
      header->value > 0)
    self->frame_number = header->value;
  count_packet (self, &packet);

  self->next = candidate->position + size;
  self->is_after_bad = is_bad;
  self->is_after_zeros = is_zeros (candidate->data);
  self->has_packet |= !self->is_after_zeros;
  self->saw_garbage = FALSE;
  /* A bad packet may have lost bytes, and then holds the next ones. */
  candidate->span->used += is_bad ? 1 : size;
  self->packet (self->user_data, &packet);
}

/* The offset of the next exact header. Of a run of zeros, only the last few
 * can be one that matters. */
static gsize
find_candidate (const guint8 *data, gsize size)
{
  gsize n_zeros = 0;

  while (n_zeros < size && data[n_zeros] == 0)
    n_zeros++;
  n_zeros -= MIN (n_zeros, 2 * HEADER_SIZE);
  return n_zeros + gst_raw_csi2_find_header (data + n_zeros, size - n_zeros);
}

/* Passes the byte at `used` and those after it that begin no packet. In step,
 * it stops where the filler ends, as a header there may have a wrong bit. */
static void
skip_garbage (GstRawCsi2Scanner *self, GstRawWireSpan *span)
{
  const guint8 *data = span->data + span->used;
  guint64 position = span->position + span->used;
  gsize size = span->size - span->used, n_bytes;

  if (position < self->next) {
    size = MIN (size, self->next - position + HEADER_SIZE - 1);
    span->used += 1 + find_candidate (data + 1, size - 1);
    return;
  }
  self->saw_garbage |= !is_filler (data[0]);
  n_bytes = 1 + find_candidate (data + 1, size - 1);
  if (!self->saw_garbage)
    n_bytes = count_filler (data, n_bytes);
  self->decoder->counters[GST_RAW_CSI2_BYTES_SKIPPED] += n_bytes;
  span->used += n_bytes;
}

void
gst_raw_csi2_scanner_parse (gpointer scanner, GstRawWireSpan *span)
{
  GstRawCsi2Scanner *self = scanner;

  while (span->used + HEADER_SIZE <= span->size) {
    Candidate candidate = { span, span->data + span->used,
      span->position + span->used,
      gst_raw_csi2_read_header (span->data + span->used),
      span->position + span->used == self->next,
      is_in_step (self, span->position + span->used) };
    Verdict verdict = judge (self, &candidate);

    if (verdict == VERDICT_WAIT)
      return;
    if (verdict == VERDICT_GARBAGE)
      skip_garbage (self, span);
    else
      take_packet (self, &candidate, verdict);
  }
  span->wanted = span->used + HEADER_SIZE;
}

void
gst_raw_csi2_scanner_reset (GstRawCsi2Scanner *self, guint64 position)
{
  *self = (GstRawCsi2Scanner){ self->decoder, self->packet, self->announce,
    self->user_data, .next = position, .crc_budget_used_until = position };
}
