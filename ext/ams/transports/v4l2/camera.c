/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "camera.h"

#include <errno.h>
#include <sys/file.h>

#ifndef V4L2_CAP_IO_MC
#define V4L2_CAP_IO_MC 0x20000000
#endif

/* The kernel guards a node only while it has buffers, and a sensor is reset
 * well before that. So sources also keep one another out with a lock. */
static gboolean
claim (GstAmsV4l2Camera *camera, GError **error)
{
  struct v4l2_requestbuffers none = { .type = camera->type,
    .memory = V4L2_MEMORY_MMAP };

  if ((flock (camera->video->fd, LOCK_EX | LOCK_NB) < 0 &&
          errno == EWOULDBLOCK) ||
      GST_AMS_V4L2_TRY (camera->video, VIDIOC_REQBUFS, &none) == EBUSY)
    return gst_ams_set_device_error (error, camera->video->path, "claim",
        EBUSY);
  return TRUE;
}

static gboolean
identify_and_claim (GstAmsV4l2Camera *camera, GError **error)
{
  struct v4l2_capability answer = { 0 };
  gint failure = GST_AMS_V4L2_TRY (camera->video, VIDIOC_QUERYCAP, &answer);

  if (failure && failure != ENOTTY)
    return gst_ams_set_device_error (error, camera->video->path,
        "VIDIOC_QUERYCAP", failure);
  camera->type = gst_ams_v4l2_get_capture_type (&answer);
  if (!camera->type) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "'%s' does not capture video. Leave `device` unset to find the "
        "sensor's node, or see gst-device-monitor-1.0.",
        camera->video->path);
    return FALSE;
  }

  camera->needs_graph = (answer.device_caps & V4L2_CAP_IO_MC) != 0;
  if (!claim (camera, error))
    return FALSE;
  answer.driver[sizeof (answer.driver) - 1] = 0;
  gst_ams_v4l2_receiver_init (&camera->receiver, camera->video,
      (const gchar *) answer.driver);
  return TRUE;
}

static gboolean
open_route (GstAmsV4l2Camera *camera, GError **error)
{
  GstAmsMediaRoute *route = camera->route;

  if (route->raw_path) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "'%s' lies behind an image processor. Use device=%s, which has the "
        "sensor's own data.",
        camera->video->path, route->raw_path);
    return FALSE;
  }
  if (!gst_ams_media_route_lock (route, error) ||
      !gst_ams_media_route_enable (route, camera->receiver.needs_sole_route,
          error))
    return FALSE;
  if (route->sensor_path)
    camera->controls =
        gst_ams_v4l2_node_open (camera->video->host, route->sensor_path, error);
  return camera->controls != NULL;
}

gboolean
gst_ams_v4l2_camera_check_present (GstAmsV4l2Camera *camera, GError **error)
{
  struct v4l2_capability answer = { 0 };

  return GST_AMS_V4L2_CALL (camera->video, VIDIOC_QUERYCAP, &answer, error);
}

gboolean
gst_ams_v4l2_camera_read_offer (GstAmsV4l2Camera *camera, GError **error)
{
  g_clear_pointer (&camera->fourccs, g_array_unref);
  camera->fourccs = gst_ams_v4l2_list_fourccs (camera->video, camera->type);
  if (camera->controls != camera->video &&
      gst_ams_v4l2_offer_from_sensor (&camera->offer, camera->controls,
          camera->route->sensor_pad, camera->fourccs))
    return TRUE;
  if (gst_ams_v4l2_offer_from_video (&camera->offer, camera->video,
          camera->fourccs))
    return TRUE;
  if (!gst_ams_v4l2_camera_check_present (camera, error))
    return FALSE;

  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "'%s' has no raw format of 8, 10 or 12 bits. Leave `device` unset to "
      "find the sensor's node, or use v4l2src for an ordinary camera.",
      camera->video->path);
  return FALSE;
}

GstAmsV4l2Camera *
gst_ams_v4l2_camera_open (GstAmsHost *host, const gchar *path,
    GstAmsMediaRoute *route, const GError *graph_problem, GError **error)
{
  g_autoptr (GstAmsV4l2Camera) camera = g_new0 (GstAmsV4l2Camera, 1);

  camera->route = route;
  camera->video = camera->controls = gst_ams_v4l2_node_open (host, path, error);
  if (!camera->video || !identify_and_claim (camera, error))
    return NULL;

  if (!route && camera->needs_graph && graph_problem) {
    g_propagate_error (error, g_error_copy (graph_problem));
    return NULL;
  }
  if ((route && !open_route (camera, error)) ||
      !gst_ams_v4l2_camera_read_offer (camera, error))
    return NULL;
  return g_steal_pointer (&camera);
}

/* A frame that is still mapped would keep the lock alive. */
static void
close_video (GstAmsV4l2Node *video)
{
  flock (video->fd, LOCK_UN);
  gst_ams_v4l2_node_free (video);
}

void
gst_ams_v4l2_camera_free (GstAmsV4l2Camera *camera)
{
  if (camera->controls)
    gst_ams_v4l2_node_restore_controls (camera->controls);
  if (camera->video)
    gst_ams_v4l2_node_restore_controls (camera->video);
  if (camera->controls != camera->video)
    g_clear_pointer (&camera->controls, gst_ams_v4l2_node_free);
  g_clear_pointer (&camera->video, close_video);
  g_clear_pointer (&camera->route, gst_ams_media_route_free);
  g_clear_pointer (&camera->fourccs, g_array_unref);
  g_free (camera);
}

void
gst_ams_v4l2_camera_reopen (GstAmsV4l2Camera *camera)
{
  /* Opening first keeps a sensor powered that goes off with the last close. */
  GstAmsV4l2Node *other =
      gst_ams_v4l2_node_open (camera->video->host, camera->video->path, NULL);
  gint old_fd = camera->video->fd;

  if (!other)
    return;
  camera->video->fd = other->fd;
  other->fd = old_fd;
  close_video (other);
  flock (camera->video->fd, LOCK_EX | LOCK_NB);
}

GstAmsV4l2Storage
gst_ams_v4l2_camera_choose_storage (GstAmsV4l2Camera *camera,
    const GstAmsV4l2Format *format, GstAmsV4l2Storage preferred)
{
  for (guint i = 0; i < GST_AMS_V4L2_N_STORAGES; i++) {
    GstAmsV4l2Storage storage = (preferred + i) % GST_AMS_V4L2_N_STORAGES;

    if (gst_ams_v4l2_find_fourcc (camera->fourccs, format, storage))
      return storage;
  }
  return GST_AMS_V4L2_PLAIN;
}

static gboolean
set_refusal (GstAmsV4l2Camera *camera, GstAmsSize granted, guint32 format,
    GError **error)
{
  const GstAmsV4l2Request *request = &camera->request;

  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "The driver of '%s' does not give %ux%u at %u bits. Ask for another size "
      "or bit-depth.\nIt answered %ux%u in format 0x%X.",
      camera->video->path, request->size.width, request->size.height,
      request->format->depth, granted.width, granted.height, format);
  return FALSE;
}

static gboolean
is_requested_size (const GstAmsV4l2Camera *camera, GstAmsSize size)
{
  return size.width == camera->request.size.width &&
      size.height == camera->request.size.height;
}

/* Returns the format that the sensor sends, whose order follows its flips. */
static const GstAmsV4l2Format *
set_pad_formats (GstAmsV4l2Camera *camera, GError **error)
{
  const GstAmsV4l2Request *request = &camera->request;
  struct v4l2_mbus_framefmt bus = { .width = request->size.width,
    .height = request->size.height,
    .code = request->format->code,
    .field = V4L2_FIELD_NONE,
    .colorspace = V4L2_COLORSPACE_RAW };
  gboolean strict = camera->needs_graph;
  const GstAmsV4l2Format *granted;
  GstAmsSize size;

  /* Other nodes pass their own format on, and may forbid us to. */
  if (!gst_ams_media_route_set_sensor_format (camera->route, &bus,
          strict ? error : NULL))
    return strict ? NULL : request->format;

  granted = gst_ams_v4l2_format_from_code (bus.code);
  size = (GstAmsSize){ bus.width, bus.height };
  if (!granted || granted->depth != request->format->depth ||
      !is_requested_size (camera, size)) {
    set_refusal (camera, size, bus.code, error);
    return NULL;
  }
  if (!gst_ams_media_route_pass_format (camera->route, &bus,
          strict && request->storage == GST_AMS_V4L2_WIDE ? granted->wide_code
                                                          : bus.code,
          strict, strict ? error : NULL) &&
      strict)
    return NULL;
  return granted;
}

static gboolean
set_video_format (GstAmsV4l2Camera *camera, const GstAmsV4l2Format *sent,
    GError **error)
{
  const GstAmsV4l2Request *request = &camera->request;
  gboolean planar = V4L2_TYPE_IS_MULTIPLANAR (camera->type);
  struct v4l2_format format = { .type = camera->type };
  struct v4l2_pix_format *single = &format.fmt.pix;
  struct v4l2_pix_format_mplane *multi = &format.fmt.pix_mp;
  GstAmsSize size;

  /* The two structures begin alike. */
  single->width = request->size.width;
  single->height = request->size.height;
  single->pixelformat = sent->fourccs[request->storage];
  single->field = V4L2_FIELD_NONE;
  if (planar) {
    multi->colorspace = V4L2_COLORSPACE_RAW;
    multi->num_planes = 1;
    multi->plane_fmt[0].bytesperline = request->stride;
  } else {
    single->colorspace = V4L2_COLORSPACE_RAW;
    single->bytesperline = request->stride;
  }

  gst_ams_v4l2_receiver_prepare (&camera->receiver, camera->video,
      request->stride);
  if (!GST_AMS_V4L2_CALL (camera->video, VIDIOC_S_FMT, &format, error))
    return FALSE;

  if (request->storage != GST_AMS_V4L2_PACKED &&
      gst_ams_v4l2_find_fourcc (camera->fourccs, sent, GST_AMS_V4L2_PACKED) &&
      !gst_ams_v4l2_format_is_stored_as (sent, request->storage,
          single->pixelformat)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The driver of '%s' lists 16-bit words but does not give them. Leave "
        "`packing` unset; rawisp and rawunpack take packed frames.",
        camera->video->path);
    return FALSE;
  }

  size = (GstAmsSize){ single->width, single->height };
  if (!is_requested_size (camera, size) || (planar && multi->num_planes != 1) ||
      !gst_ams_v4l2_format_is_stored_as (sent, request->storage,
          single->pixelformat))
    return set_refusal (camera, size, single->pixelformat, error);

  camera->stride =
      planar ? multi->plane_fmt[0].bytesperline : single->bytesperline;
  camera->buffer_size =
      planar ? multi->plane_fmt[0].sizeimage : single->sizeimage;
  GST_AMS_INFO (camera->video->host,
      "%s gives %" GST_FOURCC_FORMAT " %ux%u, stride %u", camera->video->path,
      GST_FOURCC_ARGS (single->pixelformat), size.width, size.height,
      camera->stride);
  return TRUE;
}

gboolean
gst_ams_v4l2_camera_refresh_format (GstAmsV4l2Camera *camera, GError **error)
{
  const GstAmsV4l2Format *sent =
      camera->route ? set_pad_formats (camera, error) : camera->request.format;

  return sent && set_video_format (camera, sent, error);
}

gboolean
gst_ams_v4l2_camera_set_format (GstAmsV4l2Camera *camera,
    const GstAmsV4l2Request *request, GError **error)
{
  camera->request = *request;
  return gst_ams_v4l2_camera_refresh_format (camera, error);
}

void
gst_ams_v4l2_camera_save_controls (GstAmsV4l2Camera *camera)
{
  /* The blanking comes first, as it limits the exposure. */
  static const guint32 ids[] = { V4L2_CID_VBLANK, V4L2_CID_EXPOSURE,
    V4L2_CID_ANALOGUE_GAIN, V4L2_CID_HFLIP, V4L2_CID_VFLIP,
    V4L2_CID_TEST_PATTERN };

  for (guint i = 0; i < G_N_ELEMENTS (ids); i++)
    gst_ams_v4l2_node_save_control (camera->controls, ids[i]);
}
