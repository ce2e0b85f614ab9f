/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "index.h"

#include <libdeflate.h>

#define GST_CAT_DEFAULT mcap_debug

#define ALL_CHANNELS G_MAXUINT64

static McapCursor
cursor_over (GBytes *bytes)
{
  McapCursor cursor = { 0 };

  cursor.data = g_bytes_get_data (bytes, &cursor.size);
  return cursor;
}

static void
add_chunk_index (McapIndex *index, McapCursor content)
{
  McapIndexEntry entry = { 0 };
  McapCursor channels;

  mcap_take (&content, 16); /* the first and the last log time */
  entry.offset = mcap_take_uint (&content, 8);
  mcap_take (&content, 8); /* the length */
  channels = mcap_take_sized (&content);
  while (mcap_cursor_left (&channels) > 0) {
    entry.channel_bits |= mcap_channel_bit (mcap_take_uint (&channels, 2));
    mcap_take (&channels, 8);
  }
  if (entry.channel_bits == 0)
    entry.channel_bits = ALL_CHANNELS;
  if (!content.failed && entry.offset < index->data_end)
    g_array_append_val (index->entries, entry);
}

static gint
compare_offsets (gconstpointer a, gconstpointer b)
{
  const McapIndexEntry *first = a, *second = b;

  return (first->offset > second->offset) - (first->offset < second->offset);
}

/* In files that were joined, the last footer points into the first. */
static gboolean
holds_whole_records (McapCursor cursor)
{
  guint opcode = 0;

  while (mcap_cursor_left (&cursor) > 0 && !cursor.failed &&
      opcode != MCAP_OP_FOOTER)
    mcap_take_record (&cursor, &opcode);
  return !cursor.failed && opcode != MCAP_OP_FOOTER;
}

/* Leaves the index empty if there is no summary to trust. */
static GstFlowReturn
load_summary (McapIndex *index, McapReader *reader, const McapInput *input,
    guint64 file_size)
{
  g_autoptr (GBytes) end = NULL, summary = NULL;
  guint64 footer_offset = file_size - MCAP_END_SIZE, start;
  McapCursor cursor, footer;
  GstFlowReturn flow;
  guint32 crc;
  guint opcode;

  if (file_size < MCAP_END_SIZE)
    return GST_FLOW_OK;
  flow = input->read (input->owner, footer_offset, MCAP_END_SIZE, &end);
  if (flow != GST_FLOW_OK)
    return flow;
  cursor = cursor_over (end);
  footer = mcap_take_record (&cursor, &opcode);
  start = mcap_take_uint (&footer, 8);
  mcap_take (&footer, 8);
  crc = mcap_take_uint (&footer, 4);
  if (opcode != MCAP_OP_FOOTER || footer.failed ||
      !mcap_cursor_equals (mcap_take (&cursor, MCAP_MAGIC_SIZE), MCAP_MAGIC) ||
      start == 0 || start >= footer_offset ||
      footer_offset - start > input->max_size)
    return GST_FLOW_OK;

  flow = input->read (input->owner, start, footer_offset - start, &summary);
  if (flow != GST_FLOW_OK)
    return flow;
  cursor = cursor_over (summary);
  if (!holds_whole_records (cursor) ||
      (crc != 0 &&
          libdeflate_crc32 (libdeflate_crc32 (0, cursor.data, cursor.size),
              g_bytes_get_data (end, NULL),
              MCAP_END_SIZE - MCAP_MAGIC_SIZE - 4) != crc)) {
    mcap_reader_warn (reader,
        "The recording's index is damaged or is another's, so the file is "
        "scanned instead.");
    return GST_FLOW_OK;
  }

  /* The groups may come in any order, and a channel needs its schema. */
  index->data_end = start;
  for (guint pass = 0; pass < 2; pass++) {
    for (cursor = cursor_over (summary); mcap_cursor_left (&cursor) > 0;) {
      McapCursor content = mcap_take_record (&cursor, &opcode);

      if (opcode == (pass == 0 ? MCAP_OP_SCHEMA : MCAP_OP_CHANNEL))
        mcap_reader_define (reader, opcode, content);
      else if (pass == 0 && opcode == MCAP_OP_CHUNK_INDEX)
        add_chunk_index (index, content);
    }
  }
  g_array_sort (index->entries, compare_offsets);
  return GST_FLOW_OK;
}

/* Reads one record for the definitions in it, and the channels that it has. */
static GstFlowReturn
read_whole (McapReader *reader, McapIndexEntry *entry, GError **error)
{
  McapMessage message;
  GstFlowReturn flow;

  entry->channel_bits = 0;
  mcap_reader_seek (reader, entry->offset, entry->offset + 1, TRUE);
  while ((flow = mcap_reader_next (reader, &message, error)) == GST_FLOW_OK)
    entry->channel_bits |= mcap_channel_bit (message.channel->id);
  return flow == GST_FLOW_EOS ? GST_FLOW_OK : flow;
}

/* The message indexes after a chunk tell its channels. Only a chunk with none,
 * or with a channel that is new, has to be read. */
static GstFlowReturn
scan (McapIndex *index, McapReader *reader, const McapInput *input,
    GError **error)
{
  McapReader *walker = mcap_reader_new (input);
  McapIndexEntry chunk = { 0 };
  gboolean has_new_channel = FALSE;
  GstFlowReturn flow = GST_FLOW_OK;

  mcap_reader_seek (walker, 0, index->data_end, TRUE);
  while (flow == GST_FLOW_OK) {
    McapRecordHeader header = { 0 };
    McapIndexEntry entry = { 0 };
    GstFlowReturn walk =
        mcap_reader_skip (walker, &header, &entry.offset, error);

    if (walk == GST_FLOW_OK && header.opcode == MCAP_OP_MESSAGE_INDEX) {
      chunk.channel_bits |= mcap_channel_bit (header.channel_id);
      has_new_channel |= !mcap_reader_find_channel (reader, header.channel_id);
      continue;
    }
    if (walk != GST_FLOW_OK && walk != GST_FLOW_EOS) {
      flow = walk;
      break;
    }
    /* Indexes may be missing where the file ends. */
    if (chunk.offset != 0) {
      if (has_new_channel || chunk.channel_bits == 0 || walk == GST_FLOW_EOS)
        flow = read_whole (reader, &chunk, error);
      g_array_append_val (index->entries, chunk);
    }
    if (walk == GST_FLOW_EOS || flow != GST_FLOW_OK ||
        header.opcode == MCAP_OP_DATA_END)
      break;
    chunk = (McapIndexEntry){ 0 };
    has_new_channel = FALSE;

    if (header.opcode == MCAP_OP_CHUNK) {
      chunk = entry;
    } else if (header.opcode == MCAP_OP_MESSAGE) {
      entry.channel_bits = mcap_channel_bit (header.channel_id);
      g_array_append_val (index->entries, entry);
    } else if (header.opcode == MCAP_OP_SCHEMA ||
        header.opcode == MCAP_OP_CHANNEL) {
      flow = read_whole (reader, &entry, error);
    }
  }
  mcap_reader_free (walker);
  return flow;
}

GstFlowReturn
mcap_index_load (McapIndex *index, McapReader *reader, const McapInput *input,
    guint64 file_size, GError **error)
{
  GstFlowReturn flow;
  gboolean from_summary;

  mcap_index_clear (index);
  index->entries = g_array_new (FALSE, FALSE, sizeof (McapIndexEntry));
  flow = load_summary (index, reader, input, file_size);
  if (flow != GST_FLOW_OK)
    return flow;
  from_summary =
      index->entries->len > 0 && mcap_reader_get_channels (reader)->len > 0;
  if (!from_summary) {
    g_array_set_size (index->entries, 0);
    flow = scan (index, reader, input, error);
  }
  GST_INFO_OBJECT (input->owner, "an index of %u entries, from %s",
      index->entries->len,
      from_summary ? "the summary" : "a scan, as the file has none");
  return flow;
}

void
mcap_index_clear (McapIndex *index)
{
  g_clear_pointer (&index->entries, g_array_unref);
  index->data_end = MCAP_NO_STOP;
}
