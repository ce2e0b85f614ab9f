/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* mcapdemux itself, from a file with seeks, and from a stream. */

#include "fuzz.h"

#include "container/writer.h"
#include "gstmcapdemux.h"
#include "ros/bag.h"
#include "ros/frameinfo.h"

#include <gst/rawsensor/gstrawmeta.h>

#define MAX_CHUNK_SIZE (1 << 20)
#define CHUNK_CRC_OFFSET 33
#define CHUNK_HEADER_SIZE 49 /* without compression */

typedef struct {
  GstBuffer *file;
  GstElement *demux;
  GPtrArray *sinkpads;
  GMutex lock;
  GCond cond;
  gboolean has_ended;
} Player;

/* What loading the plugin would do. */
static void
initialize (void)
{
  GST_DEBUG_CATEGORY_INIT (mcap_debug, "mcap", 0, NULL);
  gst_raw_meta_register ();
}

static void
end (Player *player)
{
  g_mutex_lock (&player->lock);
  player->has_ended = TRUE;
  g_cond_signal (&player->cond);
  g_mutex_unlock (&player->lock);
}

/* Every input ends with EOS or an error, so a hang here is a finding. */
static void
wait_for_end (Player *player)
{
  g_mutex_lock (&player->lock);
  while (!player->has_ended)
    g_cond_wait (&player->cond, &player->lock);
  g_mutex_unlock (&player->lock);

  GST_PAD_STREAM_LOCK (player->demux->sinkpads->data);
  player->has_ended = FALSE;
  GST_PAD_STREAM_UNLOCK (player->demux->sinkpads->data);
}

static GstBusSyncReply
on_message (GstBus *bus, GstMessage *message, gpointer player)
{
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    GError *error = NULL;

    gst_message_parse_error (message, &error, NULL);
    fuzz_check_outcome (FALSE, &error);
    end (player);
  }
  gst_message_unref (message);
  return GST_BUS_DROP;
}

static gboolean
on_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS)
    end (gst_pad_get_element_private (pad));
  gst_event_unref (event);
  return TRUE;
}

/* Downstream trusts a buffer to be as large as its caps say. */
static GstFlowReturn
on_frame (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  RosImageLayout layout;

  g_assert_true (ros_image_layout_from_caps (&layout, caps, NULL));
  g_assert_cmpuint (gst_buffer_get_size (buffer), ==,
      layout.default_stride * layout.height);
  gst_buffer_unref (buffer);
  return GST_FLOW_OK;
}

static gboolean
accept_any_caps (GstPad *pad, GstObject *parent, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) != GST_QUERY_ACCEPT_CAPS)
    return gst_pad_query_default (pad, parent, query);
  gst_query_set_accept_caps_result (query, TRUE);
  return TRUE;
}

static void
on_pad_added (GstElement *demux, GstPad *srcpad, Player *player)
{
  GstPad *pad = gst_object_ref_sink (gst_pad_new ("sink", GST_PAD_SINK));

  gst_pad_set_element_private (pad, player);
  gst_pad_set_chain_function (pad, on_frame);
  gst_pad_set_event_function (pad, on_event);
  gst_pad_set_query_function (pad, accept_any_caps);
  gst_pad_set_active (pad, TRUE);
  gst_pad_link_full (srcpad, pad, GST_PAD_LINK_CHECK_NOTHING);
  g_ptr_array_add (player->sinkpads, pad);
}

static GstFlowReturn
read_file (GstPad *pad, GstObject *parent, guint64 offset, guint size,
    GstBuffer **buffer)
{
  const Player *player = gst_pad_get_element_private (pad);
  gsize file_size = gst_buffer_get_size (player->file);

  g_assert_cmpuint (size, <=, MAX_CHUNK_SIZE + MCAP_PEEK_SIZE);
  if (offset >= file_size)
    return GST_FLOW_EOS;
  *buffer = gst_buffer_copy_region (player->file,
      GST_BUFFER_COPY_MEMORY | GST_BUFFER_COPY_DEEP, offset,
      MIN (size, file_size - offset));
  return GST_FLOW_OK;
}

static gboolean
query_file (GstPad *pad, GstObject *parent, GstQuery *query)
{
  const Player *player = gst_pad_get_element_private (pad);

  if (GST_QUERY_TYPE (query) == GST_QUERY_DURATION) {
    gst_query_set_duration (query, GST_FORMAT_BYTES,
        gst_buffer_get_size (player->file));
  } else if (GST_QUERY_TYPE (query) == GST_QUERY_SCHEDULING) {
    gst_query_set_scheduling (query, GST_SCHEDULING_FLAG_SEEKABLE, 1, -1, 0);
    gst_query_add_scheduling_mode (query, GST_PAD_MODE_PULL);
  } else {
    return FALSE;
  }
  return TRUE;
}

static void
push_stream (Player *player, GstPad *source)
{
  gsize size = gst_buffer_get_size (player->file), piece = 1 + size % 997;
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_BYTES);
  gst_pad_set_active (source, TRUE);
  gst_pad_push_event (source, gst_event_new_stream_start ("fuzz"));
  gst_pad_push_event (source, gst_event_new_segment (&segment));
  for (gsize at = 0; at < size; at += piece) {
    if (gst_pad_push (source,
            gst_buffer_copy_region (player->file, GST_BUFFER_COPY_MEMORY, at,
                MIN (piece, size - at))) != GST_FLOW_OK)
      break;
  }
  gst_pad_push_event (source, gst_event_new_eos ());
}

static void
play (GstBuffer *file, gboolean is_stream)
{
  g_autoptr (GstElement) demux =
      gst_object_ref_sink (g_object_new (GST_TYPE_MCAP_DEMUX, "max-chunk-size",
          MAX_CHUNK_SIZE, NULL));
  g_autoptr (GstPad) source =
      gst_object_ref_sink (gst_pad_new ("src", GST_PAD_SRC));
  g_autoptr (GPtrArray) pads =
      g_ptr_array_new_with_free_func (gst_object_unref);
  g_autoptr (GstBus) bus = gst_bus_new ();
  Player player = { file, demux, pads };
  gint64 duration;

  gst_bus_set_sync_handler (bus, on_message, &player, NULL);
  gst_element_set_bus (demux, bus);
  g_signal_connect (demux, "pad-added", G_CALLBACK (on_pad_added), &player);
  gst_pad_set_element_private (source, &player);
  if (!is_stream) {
    gst_pad_set_getrange_function (source, read_file);
    gst_pad_set_query_function (source, query_file);
  }
  gst_pad_link (source, demux->sinkpads->data);
  gst_element_set_state (demux, GST_STATE_PLAYING);
  if (is_stream)
    push_stream (&player, source);
  wait_for_end (&player);
  if (pads->len > 0 &&
      gst_pad_peer_query_duration (pads->pdata[0], GST_FORMAT_TIME,
          &duration) &&
      gst_element_seek_simple (demux, GST_FORMAT_TIME,
          GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_KEY_UNIT, duration / 2))
    wait_for_end (&player);
  gst_element_set_state (demux, GST_STATE_NULL);
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  g_autoptr (GstBuffer) file = NULL;

  initialize ();
  file = size > 0 ? gst_buffer_new_memdup (data, size) : gst_buffer_new ();
  play (file, FALSE);
  play (file, TRUE);
  return 0;
}

static void
add_metas (GstBuffer *buffer)
{
  g_autoptr (GstCaps) wall = gst_caps_from_string ("timestamp/x-unix");
  g_autoptr (GstBuffer) bins = gst_buffer_new_memdup ("12345678", 8);

  gst_raw_sensor_meta_set (buffer,
      &(GstRawSensorValues){ .known = GST_RAW_FIELD_SENSOR |
              GST_RAW_FIELD_STROBE | GST_RAW_FIELD_TEMPERATURE });
  gst_raw_histogram_meta_set (buffer, &(GstRawHistogram){ bins, 2 });
  gst_buffer_add_reference_timestamp_meta (buffer, wall, 1, 2);
}

/* Without its CRC, so that mutations reach what it covers. */
static void
append (GByteArray *file, GstBuffer *buffer, gboolean with_chunks)
{
  g_autofree guint8 *data = NULL;
  gsize size, start = 0;

  gst_buffer_extract_dup (buffer, 0, G_MAXSIZE, (gpointer *) &data, &size);
  if (data[0] == MCAP_OP_CHUNK) {
    memset (data + CHUNK_CRC_OFFSET, 0, 4);
    start = with_chunks ? 0 : CHUNK_HEADER_SIZE;
  } else if (data[0] == MCAP_OP_DATA_END) {
    memset (data + size - MCAP_MAGIC_SIZE - 4, 0, 4);
  }
  g_byte_array_append (file, data + start, size - start);
  gst_buffer_unref (buffer);
}

/* The first and the third frame have frame info. The second is another
 * camera's. */
static GstBuffer *
write_frame (McapWriter *writer, guint index, McapCompression compression)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (index == 2
          ? "video/x-bayer,format=rggb10m,width=4,height=2,framerate=1/1"
          : "video/x-raw,format=GRAY16_LE,width=3,height=2,framerate=1/1");
  g_autoptr (GstBuffer) buffer = gst_buffer_new ();
  g_autoptr (GByteArray) info = NULL, head = NULL;
  g_autoptr (GPtrArray) structures = NULL;
  const gchar *left_out;
  RosImageLayout layout;

  add_metas (buffer);
  structures = ros_frame_info_describe (buffer, caps, index * GST_SECOND, 0);
  info = ros_diagnostics_serialize (structures, index, "", &left_out);
  g_assert_true (ros_image_layout_from_caps (&layout, caps, NULL));
  head = ros_image_serialize_head (&layout, 8, index, "");
  if (index == 1)
    return mcap_writer_write_chunk (writer,
        &(McapOutMessage){ 3, head, .n_zeros = 16 }, 1, index, compression);
  return mcap_writer_write_chunk (writer,
      (McapOutMessage[]){ { 1, info }, { 2, head, .n_zeros = 16 } }, 2, index,
      compression);
}

static void
add_recording (GPtrArray *seeds, McapCompression compression,
    gboolean with_index, gboolean with_chunks)
{
  McapWriter *writer = mcap_writer_new (NULL, with_index);
  guint images = mcap_writer_add_schema (writer, ROS_IMAGE_TYPE, "");
  guint infos = mcap_writer_add_schema (writer, ROS_DIAGNOSTICS_TYPE, "");
  g_autoptr (GByteArray) file = g_byte_array_new ();

  mcap_writer_add_channel (writer, infos, "/a" ROS_FRAME_INFO_SUFFIX);
  mcap_writer_add_channel (writer, images, "/a");
  mcap_writer_add_channel (writer, images, "/b");
  append (file, mcap_writer_write_preamble (writer), TRUE);
  for (guint i = 0; i < 3; i++)
    append (file, write_frame (writer, i, compression), with_chunks);
  append (file, mcap_writer_write_end (writer), TRUE);
  mcap_writer_free (writer);
  fuzz_add_seed (seeds, file->data, file->len);
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  initialize ();
  add_recording (seeds, MCAP_COMPRESSION_NONE, TRUE, TRUE);
  add_recording (seeds, MCAP_COMPRESSION_LZ4, TRUE, TRUE);
  add_recording (seeds, MCAP_COMPRESSION_ZSTD, FALSE, TRUE);
  add_recording (seeds, MCAP_COMPRESSION_NONE, FALSE, FALSE);
}
