/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A receiver's video node, with videobuf2's rules. */

#include "kernel.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#ifndef V4L2_CAP_IO_MC
#define V4L2_CAP_IO_MC 0x20000000
#endif
#define RKCIF_CMD_GET_CSI_MEMORY_MODE 0x800456C0

#define MEMFD_NAME "board-frame"

static gint
describe_node (TestBoard *board, struct v4l2_capability *answer)
{
  const TestReceiver *receiver = board->receiver;

  g_strlcpy ((gchar *) answer->driver, receiver->name, sizeof (answer->driver));
  answer->device_caps = V4L2_CAP_STREAMING |
      (receiver->planar ? V4L2_CAP_VIDEO_CAPTURE_MPLANE
                        : V4L2_CAP_VIDEO_CAPTURE) |
      (receiver->needs_graph ? V4L2_CAP_IO_MC : 0);
  answer->capabilities = answer->device_caps | V4L2_CAP_DEVICE_CAPS;
  return 0;
}

static void
pass_format_to_sensor (TestBoard *board, struct v4l2_pix_format *format)
{
  const TestFormat *wanted = format_from_fourcc (format->pixelformat);
  struct v4l2_mbus_framefmt bus = { format->width, format->height,
    wanted ? wanted->code : 0 };
  const TestFormat *granted;

  sensor_set_format (board, &bus);
  granted = format_from_code (bus.code);
  format->width = bus.width;
  format->height = bus.height;
  format->pixelformat = wanted && format->pixelformat == wanted->packed
      ? granted->packed
      : granted->plain;
}

/* umockdev does not tell of a close, so an owner that is not streaming counts
 * as gone once another client asks. */
static gboolean
is_free_for (TestBoard *board, gpointer client)
{
  return !board->video.streaming && board->video.owner != client;
}

static gint
set_format (TestBoard *board, gpointer client, gulong request,
    struct v4l2_format *call)
{
  struct v4l2_plane_pix_format *plane = call->fmt.pix_mp.plane_fmt;
  struct v4l2_pix_format format = call->fmt.pix;

  if (request == VIDIOC_S_FMT && !is_free_for (board, client))
    return -EBUSY;

  /* rkcif has its own stride, and leaves the sensor's format to its pad. */
  if (board->receiver->planar)
    format.bytesperline = 0;
  else if (!board->receiver->needs_graph && board->driver->entity)
    pass_format_to_sensor (board, &format);
  format_try (board, &format);
  if (request == VIDIOC_S_FMT)
    board->video.format = format;

  if (board->receiver->planar) {
    call->fmt.pix_mp.pixelformat = format.pixelformat;
    call->fmt.pix_mp.num_planes = 1;
    plane->bytesperline = format.bytesperline;
    plane->sizeimage = format.sizeimage;
  } else {
    call->fmt.pix = format;
  }
  return 0;
}

static void
stop_streaming (TestBoard *board)
{
  if (board->sensor_streaming && board->driver->set_stream)
    board->driver->set_stream (board, FALSE);
  board->video.streaming = board->sensor_streaming = FALSE;
  g_queue_clear (&board->video.queued);
  g_queue_clear (&board->video.ring);
}

void
video_release (TestBoard *board)
{
  TestVideo *video = &board->video;

  stop_streaming (board);
  for (guint i = 0; i < video->n_buffers; i++) {
    munmap (video->buffers[i].data, video->length);
    close (video->buffers[i].fd);
  }
  video->n_buffers = 0;
  g_clear_object (&video->owner);
}

static gboolean
has_exports (TestBoard *board)
{
  g_autoptr (GDir) folder = g_dir_open ("/proc/self/fd", 0, NULL);
  const gchar *name;
  guint n = 0;

  while ((name = g_dir_read_name (folder))) {
    g_autofree gchar *path = g_build_filename ("/proc/self/fd", name, NULL);
    g_autofree gchar *target = g_file_read_link (path, NULL);

    n += target && strstr (target, MEMFD_NAME);
  }
  return n > board->video.n_buffers;
}

static void
add_buffer (TestBoard *board)
{
  TestVideo *video = &board->video;
  g_autofree gchar *root = umockdev_testbed_get_root_dir (board->testbed);
  g_autofree gchar *node = g_strconcat (root, "/dev/video0", NULL);
  gboolean in_node = board->receiver->cannot_export;
  off_t offset = in_node ? video->n_buffers * video->length : 0;
  gint fd = in_node ? open (node, O_RDWR) : memfd_create (MEMFD_NAME, 0);

  g_assert_cmpint (fd, >=, 0);
  g_assert_cmpint (posix_fallocate (fd, offset, video->length), ==, 0);
  video->buffers[video->n_buffers++] = (TestBuffer){ fd,
    mmap (NULL, video->length, PROT_WRITE, MAP_SHARED, fd, offset) };
}

static gint
request_buffers (TestBoard *board, gpointer client,
    struct v4l2_requestbuffers *call)
{
  TestVideo *video = &board->video;

  if (video->streaming ||
      (client == video->owner && board->receiver->cannot_orphan &&
          has_exports (board)))
    return -EBUSY;
  video_release (board);

  call->count = MIN (call->count, MAX_BUFFERS);
  call->capabilities =
      board->receiver->cannot_orphan ? 0 : V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS;
  video->length = GST_ROUND_UP_N (video->format.sizeimage, getpagesize ());
  while (video->n_buffers < call->count)
    add_buffer (board);
  if (call->count > 0)
    video->owner = g_object_ref (client);
  return 0;
}

static gint
describe_buffer (TestBoard *board, struct v4l2_buffer *call, gsize used)
{
  gsize length = board->video.length;

  if (call->index >= board->video.n_buffers)
    return -EINVAL;
  if (board->receiver->planar) {
    *call->m.planes = (struct v4l2_plane){ used, length,
      { .mem_offset = call->index * length } };
  } else {
    call->bytesused = used;
    call->length = length;
    call->m.offset = call->index * length;
  }
  return 0;
}

static gint
enqueue (TestVideo *video, const struct v4l2_buffer *call)
{
  if (call->index >= video->n_buffers ||
      g_queue_find (&video->queued, &video->buffers[call->index]))
    return -EINVAL;
  g_queue_push_tail (&video->queued, &video->buffers[call->index]);
  return 0;
}

TestBuffer *
video_take_frame (TestBoard *board)
{
  TestVideo *video = &board->video;
  gint64 now = g_get_monotonic_time ();
  GstAmsMiraPicture picture;
  TestBuffer *buffer;
  guint sequence;

  if (!board->sensor_streaming || !board->chip || !video->queued.length ||
      tegra_is_bypassed (board) || now < video->next_at)
    return NULL;
  if (!gst_ams_mira_emulator_next (board->chip, &picture)) {
    video->next_at = 0;
    return NULL;
  }

  board->n_flashes += board->driver->chip_address == 0x54 &&
      gst_ams_mira_emulator_read (board->chip, 0x10D7);
  video->begun_at = video->next_at ? video->next_at : now;
  video->next_at = picture.triggered_at_us
      ? 0
      : video->begun_at + (gint64) (1e6 * picture.frame.period_s);
  video->event_pending = TRUE;
  sequence = video->sequence++;
  if (sequence && sequence == board->faults.lost_frame)
    return NULL;

  buffer = g_queue_pop_head (&video->queued);
  buffer->sequence = sequence;
  buffer->begun_at = video->begun_at;
  buffer->used = video->format.sizeimage;
  if (sequence && sequence == board->faults.short_frame)
    buffer->used /= 2;
  gst_ams_mira_emulator_draw (board->chip, &picture);
  buffer->is_bad = !pixels_store (board, &picture, buffer->data);
  return buffer;
}

static gint
dequeue (TestBoard *board, struct v4l2_buffer *call)
{
  TestBuffer *buffer;
  gint64 time;

  if (!board->video.streaming)
    return -EINVAL;
  buffer = board->receiver->has_ring ? tegra_take_frame (board)
                                     : video_take_frame (board);
  if (!buffer)
    return -EAGAIN;

  time = buffer->begun_at + board->faults.clock_error;
  call->index = buffer - board->video.buffers;
  call->sequence = buffer->sequence;
  call->timestamp = (struct timeval){ time / 1000000, time % 1000000 };
  call->flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC |
      (buffer->is_bad ? V4L2_BUF_FLAG_ERROR : 0);
  return describe_buffer (board, call, buffer->used);
}

static gint
dequeue_event (TestVideo *video, struct v4l2_event *event)
{
  if (!video->event_pending)
    return -ENOENT;
  video->event_pending = FALSE;
  *event = (struct v4l2_event){ .type = V4L2_EVENT_FRAME_SYNC,
    .u.frame_sync.frame_sequence = video->sequence - 1,
    .timestamp = { video->begun_at / 1000000,
        video->begun_at % 1000000 * 1000 } };
  return 0;
}

gint
video_start_sensor (TestBoard *board)
{
  gint result = 0;

  board->sensor_streaming = !graph_waits_for_other_nodes (board);
  if (board->sensor_streaming && board->driver->set_stream)
    result = board->driver->set_stream (board, TRUE);
  board->sensor_streaming &= result == 0;
  return result;
}

static gint
start_streaming (TestBoard *board)
{
  const struct v4l2_pix_format *node = &board->video.format;
  struct v4l2_mbus_framefmt arriving;
  gint result;

  if (board->receiver->needs_graph) {
    const TestFormat *format = format_from_fourcc (node->pixelformat);

    if (graph_validate (board, &arriving) < 0)
      return -EPIPE;
    if (arriving.width != node->width || arriving.height != node->height ||
        arriving.code !=
            (node->pixelformat == format->wide ? format->wide_code
                                               : format->code))
      return -EINVAL;
  }
  result = board->receiver->has_ring ? 0 : video_start_sensor (board);
  board->video.streaming = result == 0;
  board->video.sequence = 0;
  board->video.next_at = 0;
  board->video.waiting_since = g_get_monotonic_time ();
  return result;
}

static gint
queue_ioctl (TestBoard *board, gulong request, gpointer argument)
{
  TestVideo *video = &board->video;
  struct v4l2_exportbuffer *export = argument;

  switch (request) {
    case VIDIOC_QUERYBUF:
      return describe_buffer (board, argument, 0);
    case VIDIOC_EXPBUF:
      if (board->receiver->cannot_export)
        return -ENOTTY;
      export->fd = dup (video->buffers[export->index].fd);
      return 0;
    case VIDIOC_QBUF:
      return enqueue (video, argument);
    case VIDIOC_DQBUF:
      return dequeue (board, argument);
    case VIDIOC_STREAMON:
      return start_streaming (board);
    case VIDIOC_STREAMOFF:
      stop_streaming (board);
      return 0;
    default:
      return -ENOTTY;
  }
}

gint
video_ioctl (TestBoard *board, gpointer client, gulong request,
    gpointer argument)
{
  const TestReceiver *receiver = board->receiver;
  struct v4l2_fmtdesc *entry = argument;

  switch (request) {
    case VIDIOC_QUERYCAP:
      return describe_node (board, argument);
    case VIDIOC_ENUM_FMT:
      entry->pixelformat = format_list (board, entry->index);
      return entry->pixelformat ? 0 : -EINVAL;
    case VIDIOC_S_FMT:
    case VIDIOC_TRY_FMT:
      return set_format (board, client, request, argument);
    case VIDIOC_REQBUFS:
      return request_buffers (board, client, argument);
    case VIDIOC_SUBSCRIBE_EVENT:
      return receiver->has_events ? 0 : -EINVAL;
    case VIDIOC_DQEVENT:
      return dequeue_event (&board->video, argument);
    case RKCIF_CMD_GET_CSI_MEMORY_MODE:
      if (!receiver->tells_memory_mode)
        return -ENOTTY;
      *(gint *) argument = receiver->compact ? 0 : receiver->word_bits ? 2 : 1;
      return 0;
    case VIDIOC_QUERY_EXT_CTRL:
    case VIDIOC_G_EXT_CTRLS:
    case VIDIOC_S_EXT_CTRLS:
      return receiver->shows_controls
          ? controls_ioctl (board, request, argument)
          : -ENOTTY;
    default:
      return client == board->video.owner
          ? queue_ioctl (board, request, argument)
          : -ENOTTY;
  }
}
