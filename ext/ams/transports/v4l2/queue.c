/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "queue.h"

#include <errno.h>
#include <fcntl.h>
#include <gst/allocators/allocators.h>
#include <gst/rawsensor/gstrawpool.h>
#include <sys/mman.h>

/* A receiver fills one buffer and needs the next at hand. Rather than leave it
 * fewer, we copy. */
#define MIN_QUEUED 2

#define SLOT_KEY "gst-ams-v4l2-slot"

typedef struct {
  GstAmsV4l2Queue *queue;
  guint index;
  GstMemory *memory; /* ours, unless `lent` */
  guint memory_flags;
  gboolean lent;
  gint64 queued_at_us;
  gpointer mapping; /* NULL for a DMABuf */
  gsize length;
} Slot;

/* Every slot's memory holds a reference, so the queue lasts as long as any. */
struct _GstAmsV4l2Queue {
  GMutex lock;
  GstAmsV4l2Camera *camera; /* NULL once stopped */
  Slot slots[VIDEO_MAX_FRAME];
  guint n_slots;
  guint n_queued;
  guint n_held;
  gint requeue_failure;
  gsize size;
  gboolean can_orphan;
  GstBufferPool *copies;
};

typedef struct {
  struct v4l2_buffer buffer;
  struct v4l2_plane plane;
} Descriptor;

static gboolean
describe (GstAmsV4l2Queue *queue, guint index, Descriptor *descriptor)
{
  gboolean planar = V4L2_TYPE_IS_MULTIPLANAR (queue->camera->type);

  *descriptor = (Descriptor){ .buffer = { .index = index,
                                  .type = queue->camera->type,
                                  .memory = V4L2_MEMORY_MMAP } };
  if (planar) {
    descriptor->buffer.m.planes = &descriptor->plane;
    descriptor->buffer.length = 1;
  }
  return planar;
}

/* With the lock held. A failure may be in any thread, so it waits for take().
 */
static void
enqueue (Slot *slot)
{
  GstAmsV4l2Queue *queue = slot->queue;
  Descriptor descriptor;
  gint failure;

  describe (queue, slot->index, &descriptor);
  slot->lent = FALSE;
  slot->queued_at_us = g_get_monotonic_time ();
  failure =
      GST_AMS_V4L2_TRY (queue->camera->video, VIDIOC_QBUF, &descriptor.buffer);
  if (failure)
    queue->requeue_failure = failure;
  else
    queue->n_queued++;
}

static gboolean
check_enqueued (GstAmsV4l2Queue *queue, GError **error)
{
  return !queue->requeue_failure ||
      gst_ams_set_device_error (error, queue->camera->video->path,
          "VIDIOC_QBUF", queue->requeue_failure);
}

/* The hook is on the memory, which copies of a buffer share. */
static gboolean
dispose_memory (GstMiniObject *object)
{
  Slot *slot =
      gst_mini_object_get_qdata (object, g_quark_from_static_string (SLOT_KEY));
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&slot->queue->lock);

  if (!slot->queue->camera)
    return TRUE;
  gst_mini_object_ref (object);
  enqueue (slot);
  return FALSE;
}

static void
clear_queue (gpointer data)
{
  GstAmsV4l2Queue *queue = data;

  g_mutex_clear (&queue->lock);
}

static void
release_slot (gpointer data)
{
  Slot *slot = data;

  if (slot->mapping)
    munmap (slot->mapping, slot->length);
  g_atomic_rc_box_release_full (slot->queue, clear_queue);
}

static GstMemory *
export_slot (Slot *slot, GstAllocator *allocator)
{
  GstAmsV4l2Camera *camera = slot->queue->camera;
  struct v4l2_exportbuffer export = { .type = camera->type,
    .index = slot->index,
    .flags = O_RDWR | O_CLOEXEC };
  GstMemory *memory;
  GstMapInfo map;

  if (GST_AMS_V4L2_TRY (camera->video, VIDIOC_EXPBUF, &export))
    return NULL;
  memory = gst_dmabuf_allocator_alloc_with_flags (allocator, export.fd,
      slot->length, GST_FD_MEMORY_FLAG_KEEP_MAPPED);

  /* The first mapping stays, so it must serve writers too. */
  if (!gst_memory_map (memory, &map, GST_MAP_READWRITE)) {
    gst_memory_unref (memory);
    return NULL;
  }
  gst_memory_unmap (memory, &map);
  return memory;
}

static GstMemory *
map_slot (Slot *slot, guint32 offset, GError **error)
{
  GstAmsV4l2Node *video = slot->queue->camera->video;
  gpointer data = mmap (NULL, slot->length, PROT_READ | PROT_WRITE, MAP_SHARED,
      video->fd, offset);

  if (data == MAP_FAILED) {
    gst_ams_set_device_error (error, video->path, "mmap", errno);
    return NULL;
  }
  slot->mapping = data;

  /* The flag tells the filters that this memory is slow to read. */
  return gst_memory_new_wrapped (slot->queue->camera->receiver.uncached
          ? GST_MEMORY_FLAG_PHYSICALLY_CONTIGUOUS
          : 0,
      data, slot->length, 0, slot->length, NULL, NULL);
}

static gboolean
add_slot (GstAmsV4l2Queue *queue, GstAllocator *allocator, GError **error)
{
  Slot *slot = &queue->slots[queue->n_slots];
  Descriptor found;
  gboolean planar = describe (queue, queue->n_slots, &found);

  if (!GST_AMS_V4L2_CALL (queue->camera->video, VIDIOC_QUERYBUF, &found.buffer,
          error))
    return FALSE;
  *slot = (Slot){ .queue = queue,
    .index = queue->n_slots,
    .length = planar ? found.plane.length : found.buffer.length };
  if (slot->length < queue->size)
    return gst_ams_set_device_error (error, queue->camera->video->path,
        "VIDIOC_QUERYBUF", EMSGSIZE);

  slot->memory = export_slot (slot, allocator);
  if (!slot->memory)
    slot->memory = map_slot (slot,
        planar ? found.plane.m.mem_offset : found.buffer.m.offset, error);
  if (!slot->memory)
    return FALSE;

  slot->memory_flags = GST_MEMORY_FLAGS (slot->memory);
  g_atomic_rc_box_acquire (queue);
  gst_mini_object_set_qdata (GST_MINI_OBJECT (slot->memory),
      g_quark_from_static_string (SLOT_KEY), slot, release_slot);
  GST_MINI_OBJECT (slot->memory)->dispose = dispose_memory;
  queue->n_slots++;
  enqueue (slot);
  return check_enqueued (queue, error);
}

static gboolean
allocate (GstAmsV4l2Queue *queue, GError **error)
{
  GstAmsV4l2Node *video = queue->camera->video;
  g_autoptr (GstAllocator) allocator = gst_dmabuf_allocator_new ();
  struct v4l2_requestbuffers request = { .count = GST_AMS_V4L2_N_BUFFERS +
        queue->n_held,
    .type = queue->camera->type,
    .memory = V4L2_MEMORY_MMAP };
  gint failure = GST_AMS_V4L2_TRY (video, VIDIOC_REQBUFS, &request);

  if (failure == ENOMEM ||
      (!failure && request.count < MIN_QUEUED + queue->n_held)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        "The driver of '%s' has no memory for frames. Ask for a smaller size, "
        "or give the kernel more CMA memory.",
        video->path);
    return FALSE;
  }
  if (failure)
    return gst_ams_set_device_error (error, video->path, "VIDIOC_REQBUFS",
        failure);

#ifdef V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS
  queue->can_orphan =
      (request.capabilities & V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS) != 0;
#endif
  while (queue->n_slots < MIN (request.count, VIDEO_MAX_FRAME)) {
    if (!add_slot (queue, allocator, error))
      return FALSE;
  }
  GST_AMS_INFO (video->host,
      "%s has %u %s buffers of %" G_GSIZE_FORMAT " bytes", video->path,
      queue->n_slots, queue->slots[0].mapping ? "mapped" : "exported",
      queue->slots[0].length);
  return TRUE;
}

static gboolean
stream_on (GstAmsV4l2Camera *camera, GError **error)
{
  gint failure =
      GST_AMS_V4L2_TRY (camera->video, VIDIOC_STREAMON, &camera->type);

  if (failure == EPIPE || failure == ENOLINK) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The kernel refuses the links or formats that lead to '%s'. Leave "
        "`device` unset to find the sensor's own node; dmesg and 'media-ctl "
        "-p' show the mismatch.\nVIDIOC_STREAMON: %s",
        camera->video->path, g_strerror (failure));
    return FALSE;
  }
  /* The Pi's receivers say this of a mismatch, and ams's drivers of a sensor
   * that is silent. */
  if (failure == EINVAL) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_FAILED,
        "The kernel cannot start '%s'. Either its format differs from that of "
        "its last pad, or the sensor does not answer; dmesg says which. Remove "
        "`packing`, or check the cable with the power off.\n"
        "VIDIOC_STREAMON: %s",
        camera->video->path, g_strerror (failure));
    return FALSE;
  }
  return !failure ||
      gst_ams_v4l2_node_set_sensor_error (camera->video, "VIDIOC_STREAMON",
          failure, error);
}

GstAmsV4l2Queue *
gst_ams_v4l2_queue_start (GstAmsV4l2Camera *camera, gsize size, guint n_held,
    GError **error)
{
  GstAmsV4l2Queue *queue = g_atomic_rc_box_new0 (GstAmsV4l2Queue);

  g_mutex_init (&queue->lock);
  queue->camera = camera;
  queue->size = size;
  queue->n_held = n_held;
  queue->copies = gst_raw_pool_new_active (NULL, size);
  if (allocate (queue, error) && stream_on (camera, error))
    return queue;
  gst_ams_v4l2_queue_stop (queue);
  return NULL;
}

void
gst_ams_v4l2_queue_stop (GstAmsV4l2Queue *queue)
{
  GstAmsV4l2Camera *camera = queue->camera;
  struct v4l2_requestbuffers none = { .type = camera->type,
    .memory = V4L2_MEMORY_MMAP };

  g_mutex_lock (&queue->lock);
  queue->camera = NULL;
  g_mutex_unlock (&queue->lock);

  GST_AMS_V4L2_TRY (camera->video, VIDIOC_STREAMOFF, &camera->type);
  for (guint i = 0; i < queue->n_slots; i++) {
    if (!queue->slots[i].lent)
      gst_memory_unref (queue->slots[i].memory);
  }
  /* Before Linux 5.0 this fails while a DMABuf is downstream. */
  if (GST_AMS_V4L2_TRY (camera->video, VIDIOC_REQBUFS, &none) == EBUSY)
    gst_ams_v4l2_camera_reopen (camera);

  gst_raw_pool_clear (&queue->copies);
  g_atomic_rc_box_release_full (queue, clear_queue);
}

/* With the lock held. */
static gboolean
dequeue (GstAmsV4l2Queue *queue, GstAmsV4l2Frame *frame, Slot **taken,
    GError **error)
{
  GstAmsV4l2Node *video = queue->camera->video;
  Descriptor done;
  gboolean planar = describe (queue, 0, &done);
  gint failure = GST_AMS_V4L2_TRY (video, VIDIOC_DQBUF, &done.buffer);
  gsize used = planar ? done.plane.bytesused : done.buffer.bytesused;
  gsize offset = done.plane.data_offset;
  Slot *slot = &queue->slots[done.buffer.index % VIDEO_MAX_FRAME];

  if (failure == EAGAIN)
    return TRUE;
  if (!failure &&
      (done.buffer.index >= queue->n_slots || slot->lent ||
          offset > slot->length - queue->size))
    failure = EPROTO;
  if (failure)
    return gst_ams_set_device_error (error, video->path, "VIDIOC_DQBUF",
        failure);

  queue->n_queued--;
  slot->lent = TRUE;
  GST_MEMORY_FLAGS (slot->memory) = slot->memory_flags;
  gst_memory_resize (slot->memory, (gssize) (offset - slot->memory->offset),
      queue->size);
  frame->filled = MIN (used - MIN (offset, used), queue->size);
  frame->flags = done.buffer.flags;
  frame->sequence = done.buffer.sequence;
  frame->timestamp_us =
      GST_TIMEVAL_TO_TIME (done.buffer.timestamp) / GST_USECOND;
  frame->queued_at_us = slot->queued_at_us;
  *taken = slot;
  return TRUE;
}

static GstBuffer *
copy_frame (GstAmsV4l2Queue *queue, GstBuffer *frame)
{
  GstBuffer *copy = NULL;
  GstMapInfo map;
  gsize n_copied;

  if (gst_buffer_pool_acquire_buffer (queue->copies, &copy, NULL) !=
      GST_FLOW_OK)
    return frame;
  gst_buffer_map (copy, &map, GST_MAP_WRITE);
  n_copied = gst_buffer_extract (frame, 0, map.data, queue->size);
  gst_buffer_unmap (copy, &map);
  /* A frame that cannot be mapped must fail where it is read. */
  gst_buffer_unref (n_copied > 0 ? frame : copy);
  return n_copied > 0 ? copy : frame;
}

gboolean
gst_ams_v4l2_queue_take (GstAmsV4l2Queue *queue, GstAmsV4l2Frame *frame,
    GError **error)
{
  Slot *slot = NULL;
  gboolean ok, scarce;

  *frame = (GstAmsV4l2Frame){ 0 };
  g_mutex_lock (&queue->lock);
  ok = check_enqueued (queue, error) && dequeue (queue, frame, &slot, error);
  scarce = queue->n_queued < MIN_QUEUED + queue->n_held;
  g_mutex_unlock (&queue->lock);
  if (!slot)
    return ok;

  frame->buffer = gst_buffer_new ();
  gst_buffer_append_memory (frame->buffer, slot->memory);

  /* Such a kernel could not change the format until the mapping came back. */
  if (scarce || (slot->mapping && !queue->can_orphan)) {
    GST_AMS_LOG (queue->camera->video->host, "copying the frame, as %s",
        scarce ? "the driver is short of buffers" : "the kernel is old");
    frame->buffer = copy_frame (queue, frame->buffer);
  }
  return TRUE;
}
