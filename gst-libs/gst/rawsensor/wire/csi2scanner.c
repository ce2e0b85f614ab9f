/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "csi2.h"
#include "csi2scanner.h"

#define HEADER_SIZE GST_RAW_CSI2_HEADER_SIZE

/* Failed CRCs may cover this many bytes for each byte of the stream, after a
 * first allowance. False headers then cannot make the search slow. */
#define CRC_BYTES_PER_BYTE 16
#define CRC_ALLOWANCE (4 << 20)

typedef enum {
  VERDICT_GARBAGE,
  VERDICT_PACKET,
  VERDICT_BAD_PACKET,
  VERDICT_WAIT,
} Verdict;

/* Bytes that may begin a packet. */
typedef struct {
  GstRawWireSpan *span;
  const guint8 *data;
  guint64 position;
  GstRawCsi2Header header;
  gboolean is_due;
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
              (header->type >= GST_RAW_CSI2_RAW8 &&
                  header->type <= GST_RAW_CSI2_RAW12)));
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
packet_size (const GstRawCsi2Header *header)
{
  return HEADER_SIZE +
      (is_long (header) ? header->value + GST_RAW_CSI2_FOOTER_SIZE : 0);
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

/* Gives `if_good` if a header, or the stream's end, is `offset` bytes on. */
static Verdict
judge_by_next (const Candidate *candidate, gsize offset, Verdict if_good)
{
  GstRawCsi2Header next;

  if (!has_bytes (candidate, offset + HEADER_SIZE)) {
    if (candidate->span->is_last &&
        candidate->span->used + offset == candidate->span->size)
      return if_good;
    return lacking_bytes (candidate);
  }
  next = gst_raw_csi2_read_header (candidate->data + offset);
  if (next.state == GST_RAW_CSI2_HEADER_BAD ||
      is_zeros (candidate->data + offset) ||
      are_both_starts (&candidate->header, &next))
    return VERDICT_GARBAGE;
  if (next.state == GST_RAW_CSI2_HEADER_EXACT)
    return is_familiar (&next) || candidate->is_due ? if_good : VERDICT_GARBAGE;
  return is_familiar (&next) && candidate->is_due ? if_good : VERDICT_GARBAGE;
}

static gboolean
is_exact_and_familiar (const guint8 *data, GstRawCsi2Header *header)
{
  *header = gst_raw_csi2_read_header (data);
  return header->state == GST_RAW_CSI2_HEADER_EXACT && is_familiar (header) &&
      !is_zeros (data);
}

static gboolean
is_followed (const guint8 *data, const GstRawCsi2Header *mark)
{
  GstRawCsi2Header next;

  return is_exact_and_familiar (data + HEADER_SIZE, &next) ||
      (mark->type == GST_RAW_CSI2_FRAME_END && is_zeros (data + HEADER_SIZE));
}

/* Padding or a cut header, with the first bytes of the next header, can pass
 * for a mark. That next header is a long one after zeros, or a mark that
 * another header follows. */
static gboolean
overlaps_header (const Candidate *candidate)
{
  gsize size = candidate->span->size - candidate->span->used;
  const guint8 *data = candidate->data;
  gboolean is_padding = TRUE;
  GstRawCsi2Header header;

  /* A sound stream must never lose a mark to chance. */
  if (candidate->header.state == GST_RAW_CSI2_HEADER_EXACT &&
      size >= 2 * HEADER_SIZE &&
      is_exact_and_familiar (data + HEADER_SIZE, &header) &&
      !are_both_starts (&candidate->header, &header))
    return FALSE;

  for (guint i = 1; i < HEADER_SIZE && i + HEADER_SIZE <= size; i++) {
    is_padding &= data[i - 1] == 0;
    if (!is_exact_and_familiar (data + i, &header))
      continue;
    if (is_long (&header)
            ? is_padding
            : i + 2 * HEADER_SIZE <= size && is_followed (data + i, &header))
      return TRUE;
  }
  return FALSE;
}

static Verdict
judge_short (const GstRawCsi2Scanner *self, const Candidate *candidate)
{
  const GstRawCsi2Header *header = &candidate->header;
  gboolean is_corrected = header->state == GST_RAW_CSI2_HEADER_CORRECTED;
  gsize offset = HEADER_SIZE;

  if (!candidate->is_due && !is_mark (header))
    return VERDICT_GARBAGE;
  if (candidate->data[0] == 0 || is_corrected) {
    if (!has_bytes (candidate, 3 * HEADER_SIZE) && !candidate->span->is_last)
      return VERDICT_WAIT;
    if (overlaps_header (candidate))
      return VERDICT_GARBAGE;
  }
  if (is_zeros (candidate->data)) {
    /* Within a bad packet they are black pixels. */
    if (candidate->position < self->next)
      return VERDICT_GARBAGE;
  } else if (candidate->is_due && !is_corrected) {
    return VERDICT_PACKET;
  }

  /* Zeros vouch for nothing, but after an end they are the next start. */
  if (header->type == GST_RAW_CSI2_FRAME_END &&
      has_bytes (candidate, 2 * HEADER_SIZE) &&
      is_zeros (candidate->data + HEADER_SIZE))
    offset += HEADER_SIZE;
  return judge_by_next (candidate, offset, VERDICT_PACKET);
}

static gboolean
can_afford (const GstRawCsi2Scanner *self, const Candidate *candidate)
{
  return self->debt_paid_at <=
      candidate->position + CRC_ALLOWANCE / CRC_BYTES_PER_BYTE;
}

static gboolean
is_like (const GstRawCsi2Header *a, const GstRawCsi2Header *b)
{
  return a->channel == b->channel && a->type == b->type && a->value == b->value;
}

static Verdict
judge_long (GstRawCsi2Scanner *self, const Candidate *candidate)
{
  const GstRawCsi2Header *header = &candidate->header;
  gboolean is_sure =
      candidate->is_due && header->state == GST_RAW_CSI2_HEADER_EXACT;
  gsize size = packet_size (header);
  Verdict verdict = VERDICT_GARBAGE;

  if (is_sure)
    self->announce (self->user_data, header);
  if ((!is_sure && !is_familiar (header)) || !can_afford (self, candidate))
    return VERDICT_GARBAGE;
  if (!has_bytes (candidate, size))
    return lacking_bytes (candidate);
  if (gst_raw_csi2_check_crc (candidate->data + HEADER_SIZE, header->value))
    return VERDICT_PACKET;

  if (candidate->is_due && is_like (header, &self->last_good))
    verdict = VERDICT_BAD_PACKET;
  else if (candidate->is_due && is_familiar (header))
    verdict = judge_by_next (candidate, size, VERDICT_BAD_PACKET);
  if (verdict != VERDICT_WAIT)
    self->debt_paid_at = MAX (self->debt_paid_at, candidate->position) +
        size / CRC_BYTES_PER_BYTE;
  return verdict;
}

static Verdict
judge (GstRawCsi2Scanner *self, const Candidate *candidate)
{
  GstRawCsi2HeaderState state = candidate->header.state;

  if (state == GST_RAW_CSI2_HEADER_BAD ||
      (state == GST_RAW_CSI2_HEADER_CORRECTED && !candidate->is_due))
    return VERDICT_GARBAGE;
  return is_long (&candidate->header) ? judge_long (self, candidate)
                                      : judge_short (self, candidate);
}

static void
take_packet (GstRawCsi2Scanner *self, const Candidate *candidate,
    gboolean is_bad)
{
  const GstRawCsi2Header *header = &candidate->header;
  GstRawCsi2Packet packet = {
    .header = *header,
    .payload = is_long (header) ? candidate->data + HEADER_SIZE : NULL,
    .position = candidate->position,
    .is_bad = is_bad,
    .follows_break = !candidate->is_due,
    .follows_filler = !self->saw_garbage,
    .follows_bad = self->is_after_bad,
    .n_skipped = candidate->position - MIN (self->next, candidate->position),
  };

  self->counters[GST_RAW_CSI2_PACKETS]++;
  self->counters[GST_RAW_CSI2_CRC_ERRORS] += is_bad;
  self->counters[GST_RAW_CSI2_SYNC_LOSSES] +=
      packet.follows_break && (self->saw_garbage || self->is_after_bad);
  self->counters[GST_RAW_CSI2_HEADERS_CORRECTED] +=
      header->state == GST_RAW_CSI2_HEADER_CORRECTED;

  self->next = candidate->position + packet_size (header);
  self->is_after_bad = is_bad;
  self->saw_garbage = FALSE;
  if (is_long (header) && !is_bad)
    self->last_good = *header;
  /* A bad packet may have lost bytes, and then holds the next ones. */
  candidate->span->used += is_bad ? 1 : packet_size (header);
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

/* Passes the byte at `used` and those after it that begin no packet. */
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
  n_bytes = 1 + find_candidate (data + 1, size - 1);
  for (gsize i = 0; i < n_bytes && !self->saw_garbage; i++)
    self->saw_garbage = data[i] != 0x00 && data[i] != 0xFF;
  self->counters[GST_RAW_CSI2_BYTES_SKIPPED] += n_bytes;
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
      span->position + span->used == self->next };
    Verdict verdict = judge (self, &candidate);

    if (verdict == VERDICT_WAIT)
      return;
    if (verdict == VERDICT_GARBAGE)
      skip_garbage (self, span);
    else
      take_packet (self, &candidate, verdict == VERDICT_BAD_PACKET);
  }
  span->wanted = span->used + HEADER_SIZE;
}

void
gst_raw_csi2_scanner_reset (GstRawCsi2Scanner *self, guint64 position)
{
  self->next = self->debt_paid_at = position;
  self->is_after_bad = self->saw_garbage = FALSE;
  self->last_good = (GstRawCsi2Header){ 0 };
}
