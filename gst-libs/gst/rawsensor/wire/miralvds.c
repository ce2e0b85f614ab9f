/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pixels can look like a sync, and nothing tells the width. So the decoder
 * locks on two lines of one width in a row, and from then on takes a line
 * whenever an EAV is where its SAV says. All other syncs are strays: they are
 * damage, unless they lead to another lock. */

#include "config.h"

#include "framer.h"
#include "miralvds.h"
#include "miralvdsrow.h"

#include <string.h>

#define MAX_STRAYS 64

/* How far back a stray counts towards a lock: beyond the longest line, which is
 * 65535 clocks of two 12-bit words. */
#define MAX_STRAY_AGE (256 << 10)

#define PROBE_MIN_LINES 2

/* BT.656 video has the same syncs, but far longer lines than a Mira030. */
#define BT656_LINE_WORDS 1440

typedef struct {
  const GstRawLvdsLayout *layout; /* NULL before the first lock */
  guint64 pixel_bits; /* between SAV and EAV */
} Lock;

typedef struct {
  Lock lock;
  guint64 anchor; /* where the search goes on */
  guint64 replayed_to; /* strays before this byte have had their turn */

  GstRawLvdsSync strays[MAX_STRAYS]; /* a ring */
  guint64 first_stray;
  guint64 first_uncounted;
  guint64 end_stray;
  guint64 end_sav; /* one past the last stray that is an active SAV */
  guint n_broken[2]; /* SAVs and EAVs since the last line */

  gboolean saw_dummy;
  gboolean has_line; /* in this frame */
  guint64 last_line_bit;
  guint64 last_distance; /* between the last two lines */
  guint64 pitch; /* the usual distance */
} Stream;

typedef struct {
  GstRawWireDecoder decoder;
  GstRawMiraLvdsOptions options;
  GstRawWireLookahead lookahead;
  GstRawLvdsFinder *finder;
  GstRawWireFramer *framer;
  Stream stream;
  guint16 scratch[GST_RAW_WIRE_MAX_SIZE];
} LvdsDecoder;

static gboolean
is_active (const GstRawLvdsSync *sync)
{
  return sync->code <= GST_RAW_LVDS_ACTIVE_EAV;
}

static const GstRawLvdsSync *
stray_at (const Stream *stream, guint64 index)
{
  return &stream->strays[index % MAX_STRAYS];
}

static void
count_strays (Stream *stream, guint64 end)
{
  for (; stream->first_uncounted < end; stream->first_uncounted++) {
    const GstRawLvdsSync *stray = stray_at (stream, stream->first_uncounted);

    if (stray->layout == stream->lock.layout && is_active (stray))
      stream->n_broken[stray->code]++;
  }
}

static void
drop_strays (Stream *stream, guint64 end)
{
  count_strays (stream, end);
  stream->first_stray = end;
}

static void
drop_old_strays (Stream *stream)
{
  while (stream->first_stray < stream->end_stray &&
      stray_at (stream, stream->first_stray)->anchor + MAX_STRAY_AGE <
          stream->anchor)
    drop_strays (stream, stream->first_stray + 1);
}

static void
add_stray (Stream *stream, const GstRawLvdsSync *sync)
{
  if (stream->end_stray - stream->first_stray == MAX_STRAYS)
    drop_strays (stream, stream->first_stray + 1);
  stream->strays[stream->end_stray++ % MAX_STRAYS] = *sync;
  if (sync->code == GST_RAW_LVDS_ACTIVE_SAV)
    stream->end_sav = stream->end_stray;
}

/* The lock for a line from `sav` to `eav`, or none if that is no line. */
static Lock
measure_line (LvdsDecoder *self, const GstRawLvdsSync *sav,
    const GstRawLvdsSync *eav)
{
  const GstRawLvdsLayout *layout = sav->layout;
  guint64 n_bits = eav->bit - sav->bit - layout->sync_bits;

  if (eav->bit <= sav->bit + layout->sync_bits || n_bits % layout->slot_bits)
    return (Lock){ NULL };
  if (n_bits / layout->depth > GST_RAW_WIRE_MAX_SIZE) {
    gst_raw_wire_decoder_refuse (&self->decoder,
        "A row of %u pixels was refused: the limit is %d.",
        (guint) (n_bits / layout->depth), GST_RAW_WIRE_MAX_SIZE);
    return (Lock){ NULL };
  }
  return (Lock){ layout, n_bits };
}

/* Looks for a line that `eav` ends, right after another one as long. Of several
 * it takes the shortest, as the others span many lines. */
static Lock
find_lock (LvdsDecoder *self, const GstRawLvdsSync *eav)
{
  const Stream *stream = &self->stream;
  const GstRawLvdsSync *seen[MAX_STRAYS];
  const GstRawLvdsSync *sav = NULL;
  guint n_seen = 0, first = 0;

  for (guint64 i = stream->first_stray; i < stream->end_stray; i++) {
    if (stray_at (stream, i)->layout == eav->layout &&
        is_active (stray_at (stream, i)))
      seen[n_seen++] = stray_at (stream, i);
  }
  for (guint i = 1; i + 1 < n_seen; i++) {
    guint64 length = eav->bit - seen[i + 1]->bit;

    if (seen[i]->code != GST_RAW_LVDS_ACTIVE_EAV ||
        seen[i + 1]->code != GST_RAW_LVDS_ACTIVE_SAV)
      continue;
    while (first < i && seen[first]->bit + length < seen[i]->bit)
      first++;
    if (seen[first]->code == GST_RAW_LVDS_ACTIVE_SAV &&
        seen[first]->bit + length == seen[i]->bit)
      sav = seen[i + 1];
  }
  return sav ? measure_line (self, sav, eav) : (Lock){ NULL };
}

/* Goes back over the strays, which may be lines now. No byte is replayed twice,
 * so that the time stays linear. */
static void
take_lock (LvdsDecoder *self, Lock lock)
{
  Stream *stream = &self->stream;
  guint64 now = stream->anchor;

  if (stream->first_uncounted < stream->end_stray)
    stream->anchor = stray_at (stream, stream->first_uncounted)->anchor;
  stream->anchor = MAX (stream->anchor, stream->replayed_to);
  stream->replayed_to = now + 1;
  stream->first_stray = stream->first_uncounted = stream->end_stray;
  stream->lock = lock;
  stream->has_line = FALSE;
  stream->pitch = stream->last_distance = 0;
  self->decoder.counters[GST_RAW_MIRA_LVDS_LOCKS]++;
  gst_raw_wire_decoder_log_resync (&self->decoder,
      "locked at bit %" G_GUINT64_FORMAT " to lines of %u words of %u bits",
      now, (guint) (lock.pixel_bits / lock.layout->depth), lock.layout->depth);
}

/* Tells the framer of the lines that only strays are left of. */
static gboolean
report_broken_lines (LvdsDecoder *self)
{
  Stream *stream = &self->stream;
  guint n_lines;

  count_strays (stream, stream->end_stray);
  n_lines = MAX (stream->n_broken[0], stream->n_broken[1]);
  stream->n_broken[0] = stream->n_broken[1] = 0;
  self->decoder.counters[GST_RAW_MIRA_LVDS_LINES_BROKEN] += n_lines;
  if (n_lines == 0)
    return FALSE;
  gst_raw_wire_decoder_log_resync (&self->decoder,
      "in step again at bit %" G_GUINT64_FORMAT ", after %u broken lines",
      stream->anchor, n_lines);
  gst_raw_wire_framer_gap (self->framer, n_lines);
  return TRUE;
}

/* Lines come at a steady pitch, so a long way between two is a loss. */
static void
check_pitch (LvdsDecoder *self, guint64 distance)
{
  Stream *stream = &self->stream;
  guint64 pitch = stream->pitch;
  /* The first frame has no start to vouch for it, so there any change counts.
   */
  guint64 usual =
      pitch > 0 || stream->saw_dummy ? pitch : stream->last_distance;

  if (pitch > 0 &&
      distance >=
          pitch + stream->lock.pixel_bits + 2 * stream->lock.layout->sync_bits)
    gst_raw_wire_framer_gap (self->framer,
        distance % pitch == 0 ? distance / pitch - 1 : 0);
  else if (usual > 0 && distance != usual)
    gst_raw_wire_framer_seam (self->framer);
  if (distance == stream->last_distance)
    stream->pitch = distance;
  stream->last_distance = distance;
}

static void
take_line (LvdsDecoder *self, const GstRawWireSpan *span, guint64 sav_bit)
{
  Stream *stream = &self->stream;
  const GstRawLvdsLayout *layout = stream->lock.layout;
  GstRawWireRowInfo row = {
    .format = { layout->depth == 8 ? GST_RAW_WIRE_LAYOUT_8
                                   : GST_RAW_WIRE_LAYOUT_16,
        layout->depth, stream->lock.pixel_bits / layout->depth },
    .position = (sav_bit + layout->sync_bits) / 8,
  };
  guint8 *memory;

  if (!report_broken_lines (self) && stream->has_line)
    check_pitch (self, sav_bit - stream->last_line_bit);
  drop_strays (stream, stream->end_stray);
  stream->has_line = TRUE;
  stream->last_line_bit = sav_bit;
  self->decoder.counters[GST_RAW_MIRA_LVDS_LINES]++;

  memory = gst_raw_wire_framer_row (self->framer, &row);
  if (memory)
    gst_raw_lvds_read_row (layout, self->options.lane_interleave, span,
        sav_bit + layout->sync_bits, row.format.width, self->scratch, memory);
}

/* Either sync of the dummy line will do, should the other one be broken. */
static void
take_dummy_sync (LvdsDecoder *self)
{
  report_broken_lines (self);
  gst_raw_wire_framer_end (self->framer, 0);
  gst_raw_wire_framer_start (self->framer, 0);
  self->stream.saw_dummy = TRUE;
  self->stream.has_line = FALSE;
}

/* After a change to narrower frames, the EAV of a later line can be just where
 * this line's used to be. Then the pixels begin with the rest of one
 * narrow line, and end with the start of another. */
static gboolean
spans_narrower_lines (const LvdsDecoder *self, const GstRawWireSpan *span,
    guint64 sav_bit, guint64 eav_bit)
{
  const GstRawLvdsLayout *layout = self->stream.lock.layout;

  for (guint64 length = layout->sync_bits + layout->slot_bits;
       2 * length < eav_bit - sav_bit; length += layout->slot_bits) {
    if (gst_raw_lvds_read_sync (layout, span, sav_bit + length) ==
            GST_RAW_LVDS_ACTIVE_EAV &&
        gst_raw_lvds_read_sync (layout, span, eav_bit - length) ==
            GST_RAW_LVDS_ACTIVE_SAV)
      return TRUE;
  }
  return FALSE;
}

/* Returns TRUE if it took a new lock, which moves the search back. */
static gboolean
take_stray (LvdsDecoder *self, const GstRawLvdsSync *sync)
{
  Stream *stream = &self->stream;
  Lock lock = { NULL };

  if (sync->code == GST_RAW_LVDS_ACTIVE_EAV &&
      stream->end_sav > stream->first_stray &&
      sync->anchor >= stream->replayed_to)
    lock = find_lock (self, sync);
  add_stray (stream, sync);
  if (!lock.layout)
    return FALSE;
  take_lock (self, lock);
  return TRUE;
}

/* Handles the syncs at one anchor. Returns FALSE to wait for more bytes. */
static gboolean
take_syncs (LvdsDecoder *self, GstRawWireSpan *span,
    const GstRawLvdsSync *syncs, guint n_syncs)
{
  Stream *stream = &self->stream;
  const GstRawLvdsLayout *layout = stream->lock.layout;
  const GstRawLvdsSync *own = NULL;

  for (guint i = 0; i < n_syncs; i++) {
    if (syncs[i].layout == layout)
      own = &syncs[i];
  }
  if (own && own->code == GST_RAW_LVDS_ACTIVE_SAV) {
    guint64 eav_bit = own->bit + layout->sync_bits + stream->lock.pixel_bits;
    guint64 end_bit = eav_bit + layout->sync_bits;

    span->wanted = (end_bit + 7) / 8 - span->position;
    if (span->wanted > span->size && !span->is_last)
      return FALSE;
    if (gst_raw_lvds_read_sync (layout, span, eav_bit) ==
            GST_RAW_LVDS_ACTIVE_EAV &&
        (stream->has_line ||
            !spans_narrower_lines (self, span, own->bit, eav_bit))) {
      take_line (self, span, own->bit);
      stream->anchor = end_bit / 8;
      return TRUE;
    }
  } else if (own && !is_active (own)) {
    take_dummy_sync (self);
    n_syncs = 0;
  }

  for (guint i = 0; i < n_syncs; i++) {
    if (take_stray (self, &syncs[i]))
      return TRUE;
  }
  stream->anchor++;
  return TRUE;
}

/* A stream of one line has no second one to confirm it. */
static gboolean
lock_on_lone_line (LvdsDecoder *self)
{
  const Stream *stream = &self->stream;

  for (guint64 i = stream->first_stray; i < stream->end_stray; i++) {
    for (guint64 j = stream->end_stray - 1; j > i; j--) {
      const GstRawLvdsSync *sav = stray_at (stream, i);
      const GstRawLvdsSync *eav = stray_at (stream, j);
      Lock lock = { NULL };

      if (sav->layout == eav->layout && sav->code == GST_RAW_LVDS_ACTIVE_SAV &&
          eav->code == GST_RAW_LVDS_ACTIVE_EAV)
        lock = measure_line (self, sav, eav);
      if (lock.layout) {
        take_lock (self, lock);
        return TRUE;
      }
    }
  }
  return FALSE;
}

static void
parse (gpointer parser, GstRawWireSpan *span)
{
  LvdsDecoder *self = parser;
  Stream *stream = &self->stream;
  GstRawLvdsSync syncs[GST_RAW_LVDS_MAX_LAYOUTS];
  gboolean goes_on = TRUE;
  guint64 oldest;

  while (goes_on) {
    guint n_syncs =
        gst_raw_lvds_finder_find (self->finder, span, &stream->anchor, syncs);

    drop_old_strays (stream);
    span->wanted = stream->anchor - span->position + GST_RAW_LVDS_SYNC_REACH;
    if (n_syncs > 0)
      goes_on = take_syncs (self, span, syncs, n_syncs);
    else
      goes_on =
          span->is_last && !stream->lock.layout && lock_on_lone_line (self);
  }

  oldest = stream->first_uncounted < stream->end_stray
      ? stray_at (stream, stream->first_uncounted)->anchor
      : stream->anchor;
  span->used = oldest - span->position;
  span->used -= MIN (span->used, GST_RAW_LVDS_SYNC_REACH);
}

static void
lvds_feed (GstRawWireDecoder *decoder, const guint8 *data, gsize size)
{
  LvdsDecoder *self = (LvdsDecoder *) decoder;

  gst_raw_wire_lookahead_feed (&self->lookahead, data, size, decoder->position,
      parse, self);
}

static void
lvds_drain (GstRawWireDecoder *decoder)
{
  LvdsDecoder *self = (LvdsDecoder *) decoder;

  gst_raw_wire_lookahead_drain (&self->lookahead, decoder->position, parse,
      self);
  report_broken_lines (self);
  gst_raw_wire_framer_drain (self->framer);
}

static void
lvds_reset (GstRawWireDecoder *decoder)
{
  LvdsDecoder *self = (LvdsDecoder *) decoder;

  gst_raw_wire_lookahead_clear (&self->lookahead);
  gst_raw_wire_framer_reset (self->framer, self->options.height);
  self->stream = (Stream){ .anchor = decoder->position };
}

static void
lvds_finalize (GstRawWireDecoder *decoder)
{
  LvdsDecoder *self = (LvdsDecoder *) decoder;

  gst_raw_wire_lookahead_clear (&self->lookahead);
  gst_raw_wire_framer_free (self->framer);
  g_free (self->finder);
}

static gboolean
lvds_probe (const guint8 *data, gsize size)
{
  g_autoptr (GstRawWireDecoder) decoder = gst_raw_mira_lvds_decoder_new (NULL);
  const Lock *lock = &((LvdsDecoder *) decoder)->stream.lock;

  gst_raw_wire_decoder_feed (decoder, data, size);
  gst_raw_wire_lookahead_drain (&((LvdsDecoder *) decoder)->lookahead, size,
      parse, decoder);
  return decoder->counters[GST_RAW_MIRA_LVDS_LINES] >= PROBE_MIN_LINES &&
      lock->pixel_bits / lock->layout->depth < BT656_LINE_WORDS;
}

static const gchar *
lvds_explain_damage (const GstRawWireDecoder *decoder)
{
  /* A capture may cut a line at each end. */
  if (decoder->counters[GST_RAW_MIRA_LVDS_LINES_BROKEN] <= 2)
    return NULL;
  return "Lines have a broken sync code or a wrong length. Check the cable, "
         "the clock edge on which the lanes are read, and that the bridge "
         "loses no bits.";
}

static const gchar *const counter_names[] = {
  [GST_RAW_MIRA_LVDS_LINES] = "lines",
  [GST_RAW_MIRA_LVDS_LINES_BROKEN] = "lines-broken",
  [GST_RAW_MIRA_LVDS_LOCKS] = "locks",
  NULL,
};

const GstRawWireDecoderClass gst_raw_mira_lvds_decoder_class = {
  .instance_size = sizeof (LvdsDecoder),
  .media_type = GST_RAW_MIRA_LVDS_MEDIA_TYPE,
  .sensor = "Mira030",
  .expected = "Expected Mira030 LVDS lines: a preamble and SAV (0x80), pixels, "
              "then a preamble and EAV (0x9D). Check the lanes' polarity, and "
              "the preamble, lanes, bit-depth and bit-order properties.",
  .counter_names = counter_names,
  .probe = lvds_probe,
  .explain_damage = lvds_explain_damage,
  .feed = lvds_feed,
  .drain = lvds_drain,
  .reset = lvds_reset,
  .finalize = lvds_finalize,
};

GstRawWireDecoder *
gst_raw_mira_lvds_decoder_new (const GstRawMiraLvdsOptions *options)
{
  LvdsDecoder *self =
      gst_raw_wire_decoder_alloc (&gst_raw_mira_lvds_decoder_class);

  if (options)
    self->options = *options;
  if (self->options.preamble.n_words == 0)
    gst_raw_mira_lvds_parse_preamble (GST_RAW_MIRA_LVDS_DEFAULT_PREAMBLE,
        &self->options.preamble);
  self->finder = gst_raw_lvds_finder_new (&self->options);
  self->framer = gst_raw_wire_framer_new (&self->decoder);
  gst_raw_wire_decoder_reset (&self->decoder);
  return &self->decoder;
}

gboolean
gst_raw_mira_lvds_parse_preamble (const gchar *text,
    GstRawMiraLvdsPreamble *preamble)
{
  g_auto (GStrv) words = g_strsplit (text, ",", GST_RAW_MIRA_LVDS_MAX_PREAMBLE);

  for (preamble->n_words = 0; words[preamble->n_words]; preamble->n_words++) {
    const gchar *digits = g_strstrip (words[preamble->n_words]);
    guint64 word;

    if (g_ascii_strncasecmp (digits, "0x", 2) == 0)
      digits += 2;
    /* With fewer digits, FF could mean all ones as well as 0x0FF. */
    if (!g_ascii_string_to_unsigned (digits, 16, 0, 0xFFF, &word, NULL) ||
        (word > 0 && strlen (digits) != 3))
      return FALSE;
    preamble->words[preamble->n_words] = word;
  }
  return preamble->n_words >= GST_RAW_MIRA_LVDS_MIN_PREAMBLE;
}
