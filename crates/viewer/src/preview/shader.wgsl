// Surfaces lit from both sides by lamps that move with the eye, and smooth lines over them.

struct Frame {
    view: mat4x4<f32>,
    projection: mat4x4<f32>,
    // The width and height of the view in pixels, and the pixels to a point.
    size: vec2<f32>,
    pixels_per_point: f32,
    shading: u32,
    // The colours of the curvature scale, from −1 to 1.
    ramp: array<vec4<f32>, 5>,
}

@group(0) @binding(0) var<uniform> frame: Frame;

const PLAIN = 0u;
const ZEBRA = 2u;

// The inside of a surface that has no colour of its own.
const LINING = vec3(0.86, 0.76, 0.62);
const STRIPES = 13.0;
// The opacity of a guide where a surface hides it.
const GHOST = 0.14;
// How far lines are lifted towards the eye, in pixels, so that their own surface hides none of them.
const LIFT = 1.5;

fn linear(colour: vec3<f32>) -> vec3<f32> {
    return pow(colour, vec3(2.2));
}

struct SurfacePoint {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec3<f32>,
    @location(1) @interpolate(perspective, centroid) normal: vec3<f32>,
    @location(2) @interpolate(perspective, centroid) colour: vec4<f32>,
    @location(3) @interpolate(perspective, centroid) curvature: f32,
    // Not at the centroid, where derivatives would jump at every edge.
    @location(4) mirror_normal: vec3<f32>,
}

@vertex
fn surface_vertex(
    @location(0) position: vec3<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) colour: vec4<f32>,
    @location(3) curvature: f32,
) -> SurfacePoint {
    let seen = frame.view * vec4(position, 1.0);
    let turned = (frame.view * vec4(normal, 0.0)).xyz;
    return SurfacePoint(frame.projection * seen, seen.xyz, turned, colour, curvature, turned);
}

fn ramp(value: f32) -> vec3<f32> {
    let place = clamp(value, -1.0, 1.0) * 2.0 + 2.0;
    let below = min(u32(place), 3u);
    return mix(frame.ramp[below].rgb, frame.ramp[below + 1u].rgb, place - f32(below));
}

// 0 or 1 by the stripe that the ray sees in a mirror, and grey where stripes are finer than pixels.
fn zebra(ray: vec3<f32>, normal: vec3<f32>) -> f32 {
    let phase = STRIPES * asin(clamp(reflect(ray, normal).y, -1.0, 1.0)) / 3.14159265;
    let blur = max(fwidth(phase), 1e-4);
    let edge = clamp((abs(fract(phase) - 0.5) - 0.25) / blur + 0.5, 0.0, 1.0);
    return mix(edge, 0.5, smoothstep(0.25, 0.6, blur));
}

fn lit(colour: vec3<f32>, normal: vec3<f32>, eye: vec3<f32>) -> vec3<f32> {
    let key = normalize(vec3(-0.42, 0.78, 0.58));
    let fill = normalize(vec3(0.8, -0.1, 0.45));
    let facing = max(dot(normal, eye), 0.0);
    let wrapped = max((dot(normal, key) + 0.25) / 1.25, 0.0);
    let sky = mix(vec3(0.10, 0.095, 0.09), vec3(0.22, 0.235, 0.26), 0.5 + 0.5 * normal.y);
    let light = sky + vec3(1.04, 1.0, 0.94) * wrapped * wrapped + 0.14 * facing
        + vec3(0.15, 0.17, 0.20) * max(dot(normal, fill), 0.0);
    let glint = max(dot(normal, normalize(key + eye)), 0.0);
    let gloss = 0.2 * pow(glint, 80.0) + 0.05 * pow(glint, 12.0) + 0.06 * pow(1.0 - min(facing, 1.0), 4.0);
    return colour * light + gloss;
}

@fragment
fn surface_fragment(point: SurfacePoint, @builtin(front_facing) outside: bool) -> @location(0) vec4<f32> {
    let eye = normalize(-point.position);
    let stripe = zebra(-eye, normalize(point.mirror_normal));
    // A file's normals may be against its winding, so the side is taken from the triangle itself.
    let flat = cross(dpdy(point.position), dpdx(point.position));
    let normal = normalize(point.normal) * select(1.0, -1.0, dot(point.normal, flat) < 0.0);

    var colour: vec3<f32>;
    if frame.shading == PLAIN {
        let own = select(mix(LINING, point.colour.rgb * 0.85, point.colour.a), point.colour.rgb, outside);
        colour = lit(linear(own), normal, eye);
    } else if frame.shading == ZEBRA {
        colour = linear(mix(vec3(0.13, 0.15, 0.18), vec3(0.93, 0.94, 0.95), stripe)) * (0.55 + 0.45 * abs(dot(normal, eye)));
    } else {
        // Lit gently, so that colours can still be read against the scale.
        let paint = linear(ramp(point.curvature));
        colour = mix(paint, lit(paint, normal, eye), 0.6);
    }
    return vec4(pow(saturate(colour), vec3(1.0 / 2.2)), 1.0);
}

struct StrokePoint {
    @builtin(position) clip: vec4<f32>,
    // In pixels from the stroke's start, along and across it.
    @location(0) @interpolate(linear) place: vec2<f32>,
    // Its length and half its width, in pixels.
    @location(1) @interpolate(flat) extent: vec2<f32>,
    @location(2) @interpolate(flat) colour: vec4<f32>,
}

fn lifted(position: vec3<f32>, pixels: f32) -> vec4<f32> {
    let seen = (frame.view * vec4(position, 1.0)).xyz;
    let share = pixels * 2.0 / (frame.size.y * frame.projection[1][1]);
    return frame.projection * vec4(seen * (1.0 - share), 1.0);
}

// Moves `end` along the line to the near plane, if it is before it.
fn clipped(end: vec4<f32>, other: vec4<f32>) -> vec4<f32> {
    if end.z < 0.0 && other.z > 0.0 {
        return mix(end, other, end.z / (end.z - other.z));
    }
    return end;
}

@vertex
fn stroke_vertex(
    @builtin(vertex_index) corner: u32,
    @location(0) start: vec3<f32>,
    @location(1) end: vec3<f32>,
    @location(2) colour: vec4<f32>,
    @location(3) width: f32,
) -> StrokePoint {
    let radius = 0.5 * width * frame.pixels_per_point;
    let ends = array(lifted(start, LIFT + 2.0 * radius), lifted(end, LIFT + 2.0 * radius));
    let a = clipped(ends[0], ends[1]);
    let b = clipped(ends[1], ends[0]);
    let run = (b.xy / b.w - a.xy / a.w) * frame.size * 0.5;
    let span = length(run);
    let along = select(vec2(1.0, 0.0), run / span, span > 1e-3);

    let at_end = corner >= 2u;
    let reach = (radius + 1.0) * vec2(select(-1.0, 1.0, at_end), select(-1.0, 1.0, corner % 2u == 1u));
    let offset = reach.x * along + reach.y * vec2(-along.y, along.x);
    let centre = select(a, b, at_end);
    let clip = centre + vec4(offset * 2.0 / frame.size * centre.w, 0.0, 0.0);
    return StrokePoint(clip, reach + vec2(select(0.0, span, at_end), 0.0), vec2(span, radius), colour);
}

fn ink(point: StrokePoint) -> vec4<f32> {
    let away = length(point.place - vec2(clamp(point.place.x, 0.0, point.extent.x), 0.0));
    let cover = clamp(point.extent.y + 0.5 - away, 0.0, 1.0);
    return vec4(point.colour.rgb, point.colour.a * cover);
}

@fragment
fn stroke_fragment(point: StrokePoint) -> @location(0) vec4<f32> {
    return ink(point);
}

@fragment
fn ghost_fragment(point: StrokePoint) -> @location(0) vec4<f32> {
    return ink(point) * vec4(1.0, 1.0, 1.0, GHOST);
}
