/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A video node, with the route and the sensor's subdevice if it has them. */

#pragma once

#include "transports/v4l2/receiver.h"
#include "transports/v4l2/route.h"

G_BEGIN_DECLS

typedef struct {
  const GstAmsV4l2Format *format;
  GstAmsV4l2Storage storage;
  GstAmsSize size;
  guint stride; /* 0 leaves it to the driver */
} GstAmsV4l2Request;

typedef struct {
  GstAmsV4l2Node *video;
  GstAmsV4l2Node *controls; /* the sensor's subdevice, or else `video` */
  GstAmsMediaRoute *route; /* or NULL */
  guint type; /* of the buffers */
  GArray *fourccs;
  GstAmsV4l2Offer offer;
  GstAmsV4l2Receiver receiver;

  /* What was asked for last, and what the driver granted. */
  GstAmsV4l2Request request;
  guint stride;
  gsize buffer_size;

  /*< private >*/
  gboolean needs_graph;
} GstAmsV4l2Camera;

/* Claims the node at `path` and enables `route`, which it takes and which may
 * be NULL. It changes nothing in a device that is busy. `graph_problem` is the
 * error to give if the node needs a route and has none, or NULL. */
GstAmsV4l2Camera *gst_ams_v4l2_camera_open (GstAmsHost *host, const gchar *path,
    GstAmsMediaRoute *route, const GError *graph_problem, GError **error);
void gst_ams_v4l2_camera_free (GstAmsV4l2Camera *camera);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsV4l2Camera, gst_ams_v4l2_camera_free)

/* A node that has been unplugged seems to lack all that it is asked for. This
 * tells the two apart. */
gboolean gst_ams_v4l2_camera_check_present (GstAmsV4l2Camera *camera,
    GError **error);

/* Opening does this. Bayer orders change with the sensor's flips. */
gboolean gst_ams_v4l2_camera_read_offer (GstAmsV4l2Camera *camera,
    GError **error);

/* Opens the video node anew, which makes any kernel let go of its buffers. */
void gst_ams_v4l2_camera_reopen (GstAmsV4l2Camera *camera);

/* `preferred` if the node can store the format so, or else its best way. */
GstAmsV4l2Storage gst_ams_v4l2_camera_choose_storage (GstAmsV4l2Camera *camera,
    const GstAmsV4l2Format *format, GstAmsV4l2Storage preferred);

/* Sets the format from the sensor to the video node. It fails unless they grant
 * the size, depth and storage. */
gboolean gst_ams_v4l2_camera_set_format (GstAmsV4l2Camera *camera,
    const GstAmsV4l2Request *request, GError **error);

/* Sets the last format again, as is needed after a flip has changed the
 * sensor's Bayer order. */
gboolean gst_ams_v4l2_camera_refresh_format (GstAmsV4l2Camera *camera,
    GError **error);

/* Notes the sensor's standard controls, to restore them when it is freed. */
void gst_ams_v4l2_camera_save_controls (GstAmsV4l2Camera *camera);

G_END_DECLS
