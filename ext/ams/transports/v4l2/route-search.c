/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "route.h"

#include <sys/stat.h>

/* How far a route may depart from the routing tables, from the least. */
typedef enum {
  FOLLOW_TABLES,
  TAKE_FREE_PADS,
  TAKE_ANY_PADS,
  N_LIBERTIES
} Liberty;

typedef struct {
  dev_t target; /* 0 for any video node with `output` */
  GstAmsMediaOutput output;
  Liberty liberty;
  GstAmsMediaRoute *route;
} Search;

static const GstAmsMediaEntity *
get_sink (const GstAmsMediaRoute *route, guint hop)
{
  return gst_ams_media_graph_get_entity (route->graph,
      route->hops[hop].link->sink.entity);
}

static gboolean
is_target (const Search *search, const GstAmsMediaEntity *entity)
{
  if (search->target)
    return entity->type == MEDIA_ENT_F_IO_V4L && entity->path &&
        entity->device == search->target;
  return entity->output == search->output;
}

/* Whether the stream that came by `in` may leave `entity` by the link of `out`.
 * Fills in the rest of `out`. */
static gboolean
may_cross (const Search *search, const GstAmsMediaEntity *entity,
    const GstAmsMediaHop *in, GstAmsMediaHop *out)
{
  gboolean is_taken = FALSE;

  if (!entity->routing)
    return TRUE;
  for (guint i = 0; i < entity->routing->len; i++) {
    const GstAmsV4l2Routing *entry =
        &g_array_index (entity->routing, GstAmsV4l2Routing, i);

    if (entry->source.index != out->link->source.index)
      continue;
    if (entry->sink.index == in->link->sink.index &&
        entry->sink.stream == in->stream) {
      out->stream = entry->source.stream;
      return TRUE;
    }
    is_taken = TRUE;
  }
  out->needs_routing = TRUE;
  return search->liberty >= (is_taken ? TAKE_ANY_PADS : TAKE_FREE_PADS);
}

/* Extends the route from `from` to the target by exactly `n_hops` links. */
static gboolean
extend_route (Search *search, const GstAmsMediaEntity *from, guint n_hops)
{
  GstAmsMediaRoute *route = search->route;
  GArray *links = route->graph->links;
  guint hop = route->n_hops;
  gint image_pad = -1;

  if (n_hops == 0)
    return is_target (search, from);

  for (guint i = 0; i < links->len; i++) {
    struct media_link_desc *link =
        &g_array_index (links, struct media_link_desc, i);

    if (link->source.entity != from->id)
      continue;
    /* A sensor's further pads carry embedded data. */
    if (hop == 0 && image_pad >= 0 && link->source.index != image_pad)
      break;
    image_pad = link->source.index;

    route->hops[hop] = (GstAmsMediaHop){ link };
    if (hop > 0 &&
        !may_cross (search, from, &route->hops[hop - 1], &route->hops[hop]))
      continue;
    route->n_hops = hop + 1;
    if (extend_route (search, get_sink (route, hop), n_hops - 1))
      return TRUE;
  }
  route->n_hops = hop;
  return FALSE;
}

/* The shortest route; of those, one to a raw node; and of those, the one that
 * changes least. */
static gboolean
find_best (GstAmsMediaRoute *route, const GstAmsMediaEntity *sensor,
    dev_t target)
{
  for (guint n_hops = 1; n_hops <= GST_AMS_MEDIA_MAX_HOPS; n_hops++) {
    for (GstAmsMediaOutput output = GST_AMS_MEDIA_RAW_IMAGES;
         output > GST_AMS_MEDIA_NO_IMAGES; output--) {
      for (Liberty liberty = 0; liberty < N_LIBERTIES; liberty++) {
        Search search = { target, output, liberty, route };

        if (extend_route (&search, sensor, n_hops))
          return TRUE;
      }
    }
  }
  return FALSE;
}

static GstAmsMediaRoute *
find_route (GstAmsMediaGraph *graph, const GstAmsMediaEntity *sensor,
    dev_t target)
{
  GstAmsHost *host = graph->node->host;
  GstAmsMediaRoute route = { graph }, best = { graph };
  const GstAmsMediaEntity *video;
  GstAmsMediaRoute *found;

  if (!find_best (&route, sensor, target)) {
    GST_AMS_INFO (host, "the sensor '%s' does not reach %s", sensor->name,
        target ? "the named node" : "any video node");
    return NULL;
  }
  video = get_sink (&route, route.n_hops - 1);
  route.sensor_name = sensor->name;
  route.sensor_pad = route.hops[0].link->source.index;
  route.sensor_path = sensor->path;
  route.video_path = video->path;
  GST_AMS_INFO (host, "the sensor '%s' reaches '%s' (%s) by %u links",
      sensor->name, video->name, video->path, route.n_hops);

  if (target && find_best (&best, sensor, 0)) {
    const GstAmsMediaEntity *raw = get_sink (&best, best.n_hops - 1);

    if (best.n_hops < route.n_hops || raw->output > video->output)
      route.raw_path = raw->path;
  }
  gst_ams_media_graph_ref (graph);
  found = g_new (GstAmsMediaRoute, 1);
  *found = route;
  return found;
}

void
gst_ams_media_route_free (GstAmsMediaRoute *route)
{
  gst_ams_media_graph_unref (route->graph);
  g_free (route);
}

static void
add_routes (GPtrArray *routes, GstAmsMediaGraph *graph, dev_t target)
{
  for (guint i = 0; i < graph->entities->len; i++) {
    const GstAmsMediaEntity *entity =
        &g_array_index (graph->entities, GstAmsMediaEntity, i);
    GstAmsMediaRoute *route = entity->type == MEDIA_ENT_F_CAM_SENSOR
        ? find_route (graph, entity, target)
        : NULL;

    if (route)
      g_ptr_array_add (routes, route);
  }
}

static guint
count_changes (const GstAmsMediaRoute *route)
{
  guint n_changes = 0;

  for (guint i = 0; i < route->n_hops; i++)
    n_changes += route->hops[i].needs_routing;
  return n_changes;
}

static gint
compare_changes (gconstpointer a, gconstpointer b)
{
  return (gint) count_changes (*(GstAmsMediaRoute *const *) a) -
      (gint) count_changes (*(GstAmsMediaRoute *const *) b);
}

GPtrArray *
gst_ams_media_find_routes (GstAmsHost *host, const gchar *video,
    GError **problem)
{
  GPtrArray *routes = g_ptr_array_new_with_free_func (
      (GDestroyNotify) gst_ams_media_route_free);
  struct stat status = { 0 };
  GSList *paths;

  if (video && (stat (video, &status) < 0 || !status.st_rdev))
    return routes;

  paths = gst_ams_media_list_nodes ();
  if (!paths)
    GST_AMS_INFO (host, "there is no /dev/media node");
  for (GSList *path = paths; path; path = path->next) {
    g_autoptr (GstAmsMediaGraph) graph = gst_ams_media_graph_read (host,
        path->data, problem && !*problem ? problem : NULL);

    if (graph)
      add_routes (routes, graph, status.st_rdev);
  }
  g_slist_free_full (paths, g_free);

  /* Behind a crossbar, each sensor could reach the named node. */
  g_ptr_array_sort (routes, compare_changes);
  return routes;
}
