/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "csi2.h"
#include "csi2scanner.h"
#include "framer.h"

#include <string.h>

/* So few skipped bytes are two marks at most, and no row. */
#define FEW_BYTES (2 * GST_RAW_CSI2_HEADER_SIZE)

/* Each CRC that fits makes chance 65536 times less likely. */
#define PROBE_MIN_ROWS 2

/* What the breaks since the last row or frame mark add up to. */
typedef struct {
  gboolean any;
  gboolean has_garbage;
  gboolean cut_a_packet;
  guint64 n_skipped;
  guint64 longest_run; /* of skipped bytes */
} Breaks;

/* Unwraps frame numbers, which go back to 1 after a limit of the sensor's. */
typedef struct {
  guint last; /* 0 if the frames have no numbers */
  guint highest;
  guint64 unwrapped;
} FrameCounter;

typedef struct {
  gint channel;
  GstRawCsi2Header early_starts[GST_RAW_CSI2_N_CHANNELS];
  gboolean has_early_start[GST_RAW_CSI2_N_CHANNELS];
  guint lines[GST_RAW_CSI2_N_CHANNELS]; /* the number of the next row */
  gboolean in_frame;
  gboolean has_row_without_crc; /* in this frame */
  gsize row_packet_size;
  Breaks breaks;
  guint64 run_bytes; /* skipped since the last packet */
  FrameCounter counter;
  gboolean statistics_are_big_endian;
} Stream;

typedef struct {
  GstRawWireDecoder decoder;
  GstRawCsi2Options options;
  GstRawWireLookahead lookahead;
  GstRawCsi2Scanner scanner;
  GstRawWireFramer *framer;
  guint64 n_good_payloads; /* of rows and statistics */
  gboolean has_frame_marks;
  Stream stream;
} Csi2Decoder;

/* Says why, if the header is that of no row that can be put out. */
static gboolean
read_row_format (Csi2Decoder *self, const GstRawCsi2Header *header,
    GstRawWireFormat *format)
{
  if (!gst_raw_csi2_is_row (header)) {
    gst_raw_wire_decoder_refuse (&self->decoder,
        "Packets of data type 0x%02X were ignored.", header->type);
    return FALSE;
  }
  format->depth = 8 + 2 * (header->type - GST_RAW_CSI2_RAW8);
  format->layout = format->depth == 8 ? GST_RAW_WIRE_LAYOUT_8
      : format->depth == 16           ? GST_RAW_WIRE_LAYOUT_16
                                      : GST_RAW_WIRE_LAYOUT_MIPI;
  format->width = header->value * 8 / format->depth;
  if (format->width > GST_RAW_WIRE_MAX_SIZE) {
    gst_raw_wire_decoder_refuse (&self->decoder,
        "A row of %u pixels was refused: the limit is %d.", format->width,
        GST_RAW_WIRE_MAX_SIZE);
    return FALSE;
  }
  if (format->width == 0 ||
      gst_raw_wire_format_row_bytes (format) != header->value) {
    gst_raw_wire_decoder_refuse (&self->decoder,
        "A row of %u bytes was refused: that is no whole number of RAW%u "
        "groups.",
        header->value, format->depth);
    return FALSE;
  }
  return TRUE;
}

/* Notes a refusal even if the stream ends before the payload does. */
static void
on_announce (gpointer user_data, const GstRawCsi2Header *header)
{
  Csi2Decoder *self = user_data;
  GstRawWireFormat format;

  if (gst_raw_csi2_is_row (header) && self->decoder.frames_found == 0)
    read_row_format (self, header, &format);
}

static void
note_skipped (Stream *stream, guint64 n_bytes)
{
  stream->breaks.any = TRUE;
  stream->breaks.n_skipped += n_bytes;
  stream->run_bytes += n_bytes;
  stream->breaks.longest_run =
      MAX (stream->breaks.longest_run, stream->run_bytes);
}

static void
note_break (Stream *stream, const GstRawCsi2Packet *packet)
{
  gboolean is_padding =
      packet->follows_filler && packet->n_skipped < stream->row_packet_size;

  note_skipped (stream, packet->n_skipped);
  stream->breaks.has_garbage |= !packet->follows_filler;
  stream->breaks.cut_a_packet |= packet->follows_bad;
  if (packet->follows_bad || (!is_padding && packet->n_skipped > FEW_BYTES))
    memset (stream->lines, 0, sizeof (stream->lines));
}

static void
report_breaks (Csi2Decoder *self)
{
  Breaks breaks = self->stream.breaks;
  gsize size = self->stream.row_packet_size;

  self->stream.breaks = (Breaks){ 0 };
  if (!breaks.any || size == 0)
    return;
  if (breaks.cut_a_packet || breaks.longest_run >= size ||
      (breaks.has_garbage && breaks.n_skipped > FEW_BYTES))
    gst_raw_wire_framer_gap (self->framer,
        breaks.n_skipped % size == 0 ? breaks.n_skipped / size : 0);
  else
    gst_raw_wire_framer_seam (self->framer);
}

static guint64
count_frame (FrameCounter *counter, const GstRawCsi2Header *mark)
{
  guint step = mark->value - counter->last;

  if (mark->value == 0) {
    counter->last = 0;
    return 0;
  }
  if (mark->value < counter->last)
    step += counter->highest;
  else if (step == 0 && mark->type == GST_RAW_CSI2_FRAME_START)
    step = 1;
  counter->last = mark->value;
  counter->highest = MAX (counter->highest, mark->value);
  counter->unwrapped += step;
  return counter->unwrapped;
}

static void
start_frame (Csi2Decoder *self, const GstRawCsi2Header *header)
{
  gst_raw_wire_framer_start (self->framer,
      count_frame (&self->stream.counter, header));
  self->stream.in_frame = TRUE;
  self->stream.has_row_without_crc = FALSE;
}

/* The start of an unnumbered frame on channel 0 is four zeros. */
static gboolean
is_only_zeros (const Csi2Decoder *self, const GstRawCsi2Packet *packet)
{
  const Stream *stream = &self->stream;

  if (packet->header.type != GST_RAW_CSI2_FRAME_START ||
      packet->header.channel > 0 || packet->header.value > 0)
    return FALSE;
  if (stream->channel == GST_RAW_CSI2_ANY_CHANNEL)
    return stream->early_starts[0].value > 0;
  if (packet->in_padded_stream)
    return stream->in_frame || stream->counter.last > 0 || stream->channel > 0;
  return stream->channel == 0 && stream->in_frame &&
      (stream->counter.last > 0 || packet->follows_break);
}

static void
on_frame_start (Csi2Decoder *self, const GstRawCsi2Packet *packet)
{
  Stream *stream = &self->stream;
  guint channel = packet->header.channel;

  self->has_frame_marks |=
      packet->header.value > 0 || !packet->in_padded_stream;
  stream->lines[channel] = 0;
  if (stream->channel == GST_RAW_CSI2_ANY_CHANNEL) {
    stream->early_starts[channel] = packet->header;
    stream->has_early_start[channel] = TRUE;
    stream->breaks = (Breaks){ 0 };
  } else {
    report_breaks (self);
    start_frame (self, &packet->header);
  }
}

static void
on_frame_end (Csi2Decoder *self, const GstRawCsi2Header *header)
{
  Stream *stream = &self->stream;

  self->has_frame_marks = TRUE;
  if (stream->channel == GST_RAW_CSI2_ANY_CHANNEL) {
    stream->has_early_start[header->channel] = FALSE;
    return;
  }
  report_breaks (self);
  gst_raw_wire_framer_end (self->framer,
      count_frame (&self->stream.counter, header));
  stream->in_frame = stream->has_row_without_crc = FALSE;
}

static void
take_payload (Csi2Decoder *self, const GstRawCsi2Packet *packet)
{
  Stream *stream = &self->stream;
  guint channel = packet->header.channel;

  self->n_good_payloads += packet->is_confirmed;
  if (stream->channel != GST_RAW_CSI2_ANY_CHANNEL)
    return;
  stream->channel = channel;
  gst_raw_wire_decoder_log_choice (&self->decoder,
      "decoding virtual channel %u, the first with a payload", channel);
  if (stream->has_early_start[channel])
    start_frame (self, &stream->early_starts[channel]);
}

/* RAW16 has the high byte first. */
static void
copy_row (guint8 *memory, const GstRawCsi2Packet *packet)
{
  if (packet->header.type != GST_RAW_CSI2_RAW16) {
    memcpy (memory, packet->payload, packet->header.value);
    return;
  }
  for (gsize i = 0; i < packet->header.value; i += sizeof (guint16)) {
    guint16 count = packet->payload[i] << 8 | packet->payload[i + 1];

    memcpy (memory + i, &count, sizeof (count));
  }
}

static void
on_row (Csi2Decoder *self, const GstRawCsi2Packet *packet)
{
  const GstRawCsi2Header *header = &packet->header;
  Stream *stream = &self->stream;
  GstRawWireRowInfo row = { .position = packet->position,
    .line = stream->lines[header->channel],
    .is_bad = packet->is_bad };
  guint8 *memory = NULL;

  stream->lines[header->channel] = 0;
  if (read_row_format (self, header, &row.format)) {
    take_payload (self, packet);
    stream->row_packet_size =
        GST_RAW_CSI2_HEADER_SIZE + header->value + GST_RAW_CSI2_FOOTER_SIZE;
    if (!stream->in_frame) {
      stream->breaks = (Breaks){ 0 };
      gst_raw_wire_framer_gap (self->framer, 0);
      stream->in_frame = TRUE;
    }
    /* Where the next row has a CRC, the last one had lost bytes instead. */
    row.is_bad |= stream->has_row_without_crc && !packet->lacks_crc;
    stream->has_row_without_crc = packet->lacks_crc;
    report_breaks (self);
    memory = gst_raw_wire_framer_row (self->framer, &row);
  } else if (stream->channel != GST_RAW_CSI2_ANY_CHANNEL) {
    gst_raw_wire_framer_gap (self->framer, 1);
  }

  if (memory)
    copy_row (memory, packet);
  else
    self->decoder.counters[GST_RAW_CSI2_PACKETS_REFUSED]++;
}

static void
on_statistics (Csi2Decoder *self, const GstRawCsi2Packet *packet)
{
  guint32 bins[GST_RAW_MIRA220_N_BINS];
  GstRawWireHistogram histogram;

  if (!gst_raw_mira220_read_statistics (packet->payload,
          gst_raw_wire_framer_n_pixels (self->framer),
          &self->stream.statistics_are_big_endian, bins, &histogram)) {
    gst_raw_wire_decoder_refuse (&self->decoder,
        "Statistics were refused: their bins add up in neither byte order.");
    self->decoder.counters[GST_RAW_CSI2_PACKETS_REFUSED]++;
    return;
  }
  take_payload (self, packet);
  gst_raw_wire_framer_set_histogram (self->framer, &histogram);
  if (!self->stream.in_frame)
    gst_raw_wire_framer_end (self->framer, 0);
}

static void
ignore_packet (Csi2Decoder *self, const GstRawCsi2Header *header)
{
  GstRawWireFormat format;

  self->decoder.counters[GST_RAW_CSI2_PACKETS_IGNORED]++;
  if (self->decoder.frames_found > 0 || header->type < GST_RAW_CSI2_FIRST_IMAGE)
    return;
  if (read_row_format (self, header, &format))
    gst_raw_wire_decoder_refuse (&self->decoder,
        "Rows on virtual channel %u were ignored: set virtual-channel=%u.",
        header->channel, header->channel);
}

/* A mark that lost bytes often passes for one with a wrong bit, so only an
 * exact one tells the number. */
static guint
find_next_line (const GstRawCsi2Header *mark)
{
  return mark->type == GST_RAW_CSI2_LINE_START &&
          mark->state == GST_RAW_CSI2_HEADER_EXACT
      ? mark->value
      : 0;
}

static void
on_packet (gpointer user_data, const GstRawCsi2Packet *packet)
{
  Csi2Decoder *self = user_data;
  const GstRawCsi2Header *header = &packet->header;
  gboolean is_ours = self->stream.channel == GST_RAW_CSI2_ANY_CHANNEL ||
      self->stream.channel == (gint) header->channel;

  if (packet->follows_break)
    note_break (&self->stream, packet);
  if (is_only_zeros (self, packet)) {
    note_skipped (&self->stream, GST_RAW_CSI2_HEADER_SIZE);
    return;
  }
  self->stream.run_bytes = 0;

  if (is_ours && gst_raw_csi2_is_row (header))
    on_row (self, packet);
  else if (is_ours && header->type == GST_RAW_CSI2_FRAME_START)
    on_frame_start (self, packet);
  else if (is_ours && header->type == GST_RAW_CSI2_FRAME_END)
    on_frame_end (self, header);
  else if (is_ours && header->type <= GST_RAW_CSI2_LINE_END)
    self->stream.lines[header->channel] = find_next_line (header);
  else if (is_ours && header->type == GST_RAW_CSI2_EMBEDDED &&
      !packet->is_bad &&
      gst_raw_mira220_is_statistics (packet->payload, header->value))
    on_statistics (self, packet);
  else
    ignore_packet (self, header);

  /* It may have lost just so many bytes that it ends where a mark did. */
  self->stream.breaks.any |= packet->is_bad;
}

static void
csi2_feed (GstRawWireDecoder *decoder, const guint8 *data, gsize size)
{
  Csi2Decoder *self = (Csi2Decoder *) decoder;

  gst_raw_wire_lookahead_feed (&self->lookahead, data, size, decoder->position,
      gst_raw_csi2_scanner_parse, &self->scanner);
}

static void
csi2_drain (GstRawWireDecoder *decoder)
{
  Csi2Decoder *self = (Csi2Decoder *) decoder;

  gst_raw_wire_lookahead_drain (&self->lookahead, decoder->position,
      gst_raw_csi2_scanner_parse, &self->scanner);
  gst_raw_wire_framer_drain (self->framer);
}

static void
csi2_reset (GstRawWireDecoder *decoder)
{
  Csi2Decoder *self = (Csi2Decoder *) decoder;

  gst_raw_wire_lookahead_clear (&self->lookahead);
  gst_raw_csi2_scanner_reset (&self->scanner, decoder->position);
  gst_raw_wire_framer_reset (self->framer, self->options.height);
  self->stream = (Stream){ .channel = self->options.virtual_channel };
}

static void
csi2_finalize (GstRawWireDecoder *decoder)
{
  Csi2Decoder *self = (Csi2Decoder *) decoder;

  gst_raw_wire_lookahead_clear (&self->lookahead);
  gst_raw_wire_framer_free (self->framer);
}

static gboolean
csi2_probe (const guint8 *data, gsize size)
{
  g_autoptr (GstRawWireDecoder) decoder = gst_raw_csi2_decoder_new (NULL);
  guint64 n_payloads;

  gst_raw_wire_decoder_feed (decoder, data, size);
  gst_raw_wire_decoder_drain (decoder);
  n_payloads = ((Csi2Decoder *) decoder)->n_good_payloads;
  return n_payloads >= PROBE_MIN_ROWS ||
      (n_payloads == 1 && decoder->counters[GST_RAW_CSI2_BYTES_SKIPPED] == 0);
}

static const gchar *
csi2_explain_damage (const GstRawWireDecoder *decoder)
{
  const Csi2Decoder *self = (const Csi2Decoder *) decoder;
  const guint64 *counters = decoder->counters;

  if (!self->has_frame_marks && counters[GST_RAW_CSI2_PACKETS] > 0)
    return "No frame start or end was found. Have the bridge keep the short "
           "packets, and record more than one frame.";
  if (counters[GST_RAW_CSI2_CRC_ERRORS] > self->n_good_payloads)
    return "Most rows fail their CRC. Check that the bridge merges the lanes "
           "in order, and passes the CRC on as it came or leaves it out.";
  if (counters[GST_RAW_CSI2_CRC_ERRORS] > 0)
    return "Rows fail their CRC. Check the cable, the lanes' rate, and that "
           "the bridge loses no bytes.";
  /* A capture that begins within a packet loses step once. */
  if (counters[GST_RAW_CSI2_SYNC_LOSSES] > 1)
    return "Stray bytes lie between the packets. Check that the bridge loses "
           "no bytes, and pads with 0x00 or 0xFF only.";
  return NULL;
}

static const gchar *const counter_names[] = {
  [GST_RAW_CSI2_PACKETS] = "packets",
  [GST_RAW_CSI2_PACKETS_IGNORED] = "packets-ignored",
  [GST_RAW_CSI2_PACKETS_REFUSED] = "packets-refused",
  [GST_RAW_CSI2_HEADERS_CORRECTED] = "headers-corrected",
  [GST_RAW_CSI2_CRC_ERRORS] = "crc-errors",
  [GST_RAW_CSI2_SYNC_LOSSES] = "sync-losses",
  [GST_RAW_CSI2_BYTES_SKIPPED] = "bytes-skipped",
  [GST_RAW_CSI2_CRCS_ABSENT] = "crcs-absent",
  NULL,
};

const GstRawWireDecoderClass gst_raw_csi2_decoder_class = {
  .instance_size = sizeof (Csi2Decoder),
  .media_type = GST_RAW_CSI2_MEDIA_TYPE,
  .expected = "Expected MIPI CSI-2 packets of RAW8 to RAW16. Check that the "
              "capture keeps their headers, and merges the lanes in order.",
  .counter_names = counter_names,
  .probe = csi2_probe,
  .explain_damage = csi2_explain_damage,
  .feed = csi2_feed,
  .drain = csi2_drain,
  .reset = csi2_reset,
  .finalize = csi2_finalize,
};

GstRawWireDecoder *
gst_raw_csi2_decoder_new (const GstRawCsi2Options *options)
{
  Csi2Decoder *self = gst_raw_wire_decoder_alloc (&gst_raw_csi2_decoder_class);

  self->options =
      options ? *options : (GstRawCsi2Options){ GST_RAW_CSI2_ANY_CHANNEL };
  self->scanner =
      (GstRawCsi2Scanner){ &self->decoder, on_packet, on_announce, self };
  self->framer = gst_raw_wire_framer_new (&self->decoder);
  gst_raw_wire_decoder_reset (&self->decoder);
  return &self->decoder;
}
