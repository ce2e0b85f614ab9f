/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "miralvdssync.h"

#include <string.h>

#define MAX_PROBES (GST_RAW_LVDS_MAX_LAYOUTS * 8)

/* One layout at one bit offset. Its anchor is a pair of whole bytes in the
 * preamble, which lets the search go byte by byte. */
typedef struct {
  const GstRawLvdsLayout *layout;
  guint lead_bits; /* from the sync's first bit to the anchor */
  guint64 bytes; /* the preamble from the anchor on, as far as it fits */
  guint64 mask;
  guint8 next; /* with the same anchor */
} Probe;

struct _GstRawLvdsFinder {
  GstRawLvdsLayout layouts[GST_RAW_LVDS_MAX_LAYOUTS];
  guint n_layouts;
  Probe probes[1 + MAX_PROBES]; /* index 0 stands for none */
  guint n_probes;
  guint8 by_anchor[1 << 16]; /* a pair of bytes, the first one lowest */
};

/* The bits of a word that all lanes send, in the order of the stream. */
static guint32
to_slot (const GstRawLvdsLayout *layout, guint word)
{
  guint32 slot = 0;

  for (guint i = 0; i < layout->slot_bits; i++) {
    guint nth = layout->merges_bits ? i / 2 : i % layout->depth;

    slot = slot << 1 |
        (word >> (layout->lsb_first ? nth : layout->depth - 1 - nth) & 1);
  }
  return slot;
}

static void
place_anchor (Probe *probe, guint lead_bits)
{
  const GstRawLvdsLayout *layout = probe->layout;
  guint n_bits = layout->n_preamble * layout->slot_bits - lead_bits;
  guint64 bits = 0;

  for (guint i = 0; i < layout->n_preamble; i++) {
    gint shift = 64 + lead_bits - (i + 1) * layout->slot_bits;
    guint64 slot = layout->preamble[i];

    if (shift < 64)
      bits |= shift >= 0 ? slot << shift : slot >> -shift;
  }
  probe->lead_bits = lead_bits;
  probe->bytes = GUINT64_TO_BE (bits);
  probe->mask = GUINT64_TO_BE (G_MAXUINT64 << (64 - MIN (n_bits, 64)));
}

/* Two bytes that differ, so that flat pictures and idle lanes are no anchors.
 */
static void
add_probe (GstRawLvdsFinder *self, const GstRawLvdsLayout *layout, guint offset)
{
  Probe *probe = &self->probes[++self->n_probes];
  guint n_bits = layout->n_preamble * layout->slot_bits;

  probe->layout = layout;
  for (guint lead_bits = offset; lead_bits + 16 <= n_bits; lead_bits += 8) {
    place_anchor (probe, lead_bits);
    if ((guint8) probe->bytes != (guint8) (probe->bytes >> 8))
      break;
  }
  probe->next = self->by_anchor[(guint16) probe->bytes];
  self->by_anchor[(guint16) probe->bytes] = self->n_probes;
}

static void
add_layout (GstRawLvdsFinder *self, const GstRawLvdsLayout *shape,
    const GstRawMiraLvdsPreamble *preamble)
{
  /* Mira030 datasheet, table 15. They fill a word's top bits. */
  static const guint8 codes[] = {
    [GST_RAW_LVDS_ACTIVE_SAV] = 0x80,
    [GST_RAW_LVDS_ACTIVE_EAV] = 0x9D,
    [GST_RAW_LVDS_DUMMY_SAV] = 0xAB,
    [GST_RAW_LVDS_DUMMY_EAV] = 0xB6,
  };
  GstRawLvdsLayout *layout = &self->layouts[self->n_layouts++];

  *layout = *shape;
  layout->slot_bits = layout->lanes * layout->depth;
  layout->n_preamble = preamble->n_words;
  layout->sync_bits = (preamble->n_words + 1) * layout->slot_bits;
  for (guint i = 0; i < preamble->n_words; i++)
    layout->preamble[i] =
        to_slot (layout, preamble->words[i] >> (12 - layout->depth));
  for (guint i = 0; i < G_N_ELEMENTS (codes); i++)
    layout->codes[i] = to_slot (layout, codes[i] << (layout->depth - 8));
  for (guint offset = 0; offset < 8; offset++)
    add_probe (self, layout, offset);
}

static gboolean
is_allowed (const GstRawLvdsLayout *layout,
    const GstRawMiraLvdsOptions *options)
{
  GstRawBitOrder order = layout->lsb_first ? GST_RAW_BIT_ORDER_LSB_FIRST
                                           : GST_RAW_BIT_ORDER_MSB_FIRST;
  GstRawLaneMerge merge =
      layout->merges_bits ? GST_RAW_LANE_MERGE_BITS : GST_RAW_LANE_MERGE_WORDS;

  return (!options->depth || options->depth == layout->depth) &&
      (!options->lanes || options->lanes == layout->lanes) &&
      (!options->bit_order || options->bit_order == order) &&
      (!options->lane_merge || options->lane_merge == merge ||
          layout->lanes == 1);
}

GstRawLvdsFinder *
gst_raw_lvds_finder_new (const GstRawMiraLvdsOptions *options)
{
  GstRawLvdsFinder *self = g_new0 (GstRawLvdsFinder, 1);

  for (guint i = 0; i < GST_RAW_LVDS_MAX_LAYOUTS; i++) {
    GstRawLvdsLayout layout = { .depth = 8 + i % 3 * 2,
      .lanes = i < 6 ? 1 : 2,
      .lsb_first = i / 3 % 2,
      .merges_bits = i >= 12 };

    if (is_allowed (&layout, options))
      add_layout (self, &layout, &options->preamble);
  }
  return self;
}

/* Eight bytes, with zeros for those beyond the span. */
static inline guint64
load (const GstRawWireSpan *span, gsize offset)
{
  guint64 bytes = 0;

  if (offset + sizeof (bytes) <= span->size)
    memcpy (&bytes, span->data + offset, sizeof (bytes));
  else
    memcpy (&bytes, span->data + offset, span->size - offset);
  return bytes;
}

static inline guint32
read_slot (const GstRawLvdsLayout *layout, const GstRawWireSpan *span,
    gsize bit)
{
  return GUINT64_FROM_BE (load (span, bit / 8)) << bit % 8 >>
      (64 - layout->slot_bits);
}

GstRawLvdsCode
gst_raw_lvds_read_sync (const GstRawLvdsLayout *layout,
    const GstRawWireSpan *span, guint64 bit)
{
  GstRawLvdsCode code = 0;
  guint32 slot;

  bit -= span->position * 8;
  if (bit + layout->sync_bits > (guint64) span->size * 8)
    return GST_RAW_LVDS_NO_SYNC;
  for (guint i = 0; i < layout->n_preamble; i++, bit += layout->slot_bits) {
    if (read_slot (layout, span, bit) != layout->preamble[i])
      return GST_RAW_LVDS_NO_SYNC;
  }
  slot = read_slot (layout, span, bit);
  while (code < GST_RAW_LVDS_NO_SYNC && layout->codes[code] != slot)
    code++;
  return code;
}

static guint
try_probes (const GstRawLvdsFinder *self, const GstRawWireSpan *span,
    gsize offset, GstRawLvdsSync *syncs)
{
  guint64 bytes = load (span, offset), anchor = span->position + offset;
  guint n_syncs = 0;

  for (guint i = self->by_anchor[(guint16) bytes];
       i > 0 && n_syncs < GST_RAW_LVDS_MAX_LAYOUTS; i = self->probes[i].next) {
    const Probe *probe = &self->probes[i];
    guint64 bit = anchor * 8 - probe->lead_bits;
    GstRawLvdsCode code;

    if ((bytes & probe->mask) != probe->bytes ||
        probe->lead_bits > (guint64) offset * 8)
      continue;
    code = gst_raw_lvds_read_sync (probe->layout, span, bit);
    if (code != GST_RAW_LVDS_NO_SYNC)
      syncs[n_syncs++] = (GstRawLvdsSync){ probe->layout, code, bit, anchor };
  }
  return n_syncs;
}

guint
gst_raw_lvds_finder_find (const GstRawLvdsFinder *self,
    const GstRawWireSpan *span, guint64 *anchor,
    GstRawLvdsSync syncs[GST_RAW_LVDS_MAX_LAYOUTS])
{
  gsize reach = span->is_last ? 2 : GST_RAW_LVDS_SYNC_REACH;
  gsize end = span->size + 1 - MIN (reach, span->size + 1);
  gsize offset = *anchor - span->position;
  const guint8 *data = span->data;
  guint n_syncs = 0;

  for (; offset < end; offset++) {
    guint16 pair;

    memcpy (&pair, data + offset, sizeof (pair));
    if (G_UNLIKELY (self->by_anchor[pair]) &&
        (n_syncs = try_probes (self, span, offset, syncs)) > 0)
      break;
  }
  *anchor = span->position + offset;
  return n_syncs;
}
