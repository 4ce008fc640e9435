//! Draws a scene inside kiss3d's frame.
//!
//! kiss3d's own materials have no vertex colours and no way to draw a reflection pixel by pixel,
//! so this has a shader of its own.

use bytemuck::{Pod, Zeroable};
use kiss3d::camera::Camera3d;
use kiss3d::context::Context;
use kiss3d::egui::{Color32, Rect};
use kiss3d::renderer::Renderer3d;
use kiss3d::resource::RenderContext;
use nalgebra::Vector3;
use wgpu::{Buffer, BufferUsages, CompareFunction, RenderPass, RenderPipeline};

use super::camera::{Ball, Camera};
use super::scene::{Scene, Stroke, Vertex};
use super::settings::Shading;
use crate::error::{Result, ViewerError};

/// The curvature scale, from its negative end to its positive one.
pub const RAMP: [Color32; 5] = [
    Color32::from_rgb(38, 92, 170),
    Color32::from_rgb(125, 178, 216),
    Color32::from_rgb(236, 234, 226),
    Color32::from_rgb(240, 164, 108),
    Color32::from_rgb(190, 52, 52),
];

/// `Frame` in the shader.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Frame {
    view: [[f32; 4]; 4],
    projection: [[f32; 4]; 4],
    size: [f32; 2],
    pixels_per_point: f32,
    shading: u32,
    ramp: [[f32; 4]; 5],
}

/// A scene on the graphics card.
pub struct Renderer {
    pub camera: Camera,
    /// The part of the window to draw in, in points.
    pub area: Rect,
    pub pixels_per_point: f32,
    /// How far the picture is moved, in pixels.
    pub shift: [f32; 2],
    pipelines: Option<Pipelines>,
    buffers: Option<Buffers>,
}

struct Buffers {
    ball: Ball,
    shading: Shading,
    /// Each is `None` if it would be empty.
    vertices: Option<Buffer>,
    triangles: Option<Buffer>,
    strokes: Option<Buffer>,
    guides: Option<Buffer>,
}

impl Renderer {
    pub fn new(camera: Camera) -> Self {
        Self {
            camera,
            area: Rect::ZERO,
            pixels_per_point: 1.0,
            shift: [0.0; 2],
            pipelines: None,
            buffers: None,
        }
    }

    /// Replaces what is drawn, unless the card cannot hold it. There must be a window.
    pub fn upload(&mut self, scene: &Scene) -> Result<()> {
        let context = Context::get();
        let buffer = |bytes: &[u8], usage| match bytes.len() as u64 {
            0 => Ok(None),
            size if size > context.device.limits().max_buffer_size => Err(ViewerError::AdapterFull),
            _ => Ok(Some(context.create_buffer_init(None, bytes, usage))),
        };
        self.buffers = Some(Buffers {
            ball: scene.ball,
            shading: scene.shading,
            vertices: buffer(bytemuck::cast_slice(&scene.vertices), BufferUsages::VERTEX)?,
            triangles: buffer(bytemuck::cast_slice(&scene.triangles), BufferUsages::INDEX)?,
            strokes: buffer(bytemuck::cast_slice(&scene.strokes), BufferUsages::VERTEX)?,
            guides: buffer(bytemuck::cast_slice(&scene.guides), BufferUsages::VERTEX)?,
        });
        Ok(())
    }
}

impl Renderer3d for Renderer {
    fn render(
        &mut self,
        _: usize,
        _: &mut dyn Camera3d,
        pass: &mut RenderPass,
        target: &RenderContext,
    ) {
        let whole = [target.viewport_width as f32, target.viewport_height as f32];
        let area = (self.area * self.pixels_per_point)
            .intersect(Rect::from_min_size([0.0; 2].into(), whole.into()));
        let Some(buffers) = self.buffers.as_ref().filter(|_| area.is_positive()) else { return };
        let pipelines = self.pipelines.get_or_insert_with(|| Pipelines::new(target));
        let shift = Vector3::new(self.shift[0] / area.width(), self.shift[1] / area.height(), 0.0);
        let projection = self.camera.projection(buffers.ball, area.aspect_ratio().into());
        let frame = Frame {
            view: self.camera.view(buffers.ball).cast().into(),
            projection: projection.cast().append_translation(&(2.0 * shift)).into(),
            size: area.size().into(),
            pixels_per_point: self.pixels_per_point,
            shading: match buffers.shading {
                Shading::Plain => 0,
                Shading::MeanCurvature | Shading::GaussianCurvature => 1,
                Shading::Zebra => 2,
            },
            ramp: RAMP.map(Color32::to_normalized_gamma_f32),
        };
        Context::get().write_buffer(&pipelines.frame, 0, bytemuck::bytes_of(&frame));
        pass.set_viewport(area.left(), area.top(), area.width(), area.height(), 0.0, 1.0);
        pass.set_bind_group(0, &pipelines.bindings, &[]);

        if let (Some(vertices), Some(triangles)) = (&buffers.vertices, &buffers.triangles) {
            pass.set_pipeline(&pipelines.surface);
            pass.set_vertex_buffer(0, vertices.slice(..));
            pass.set_index_buffer(triangles.slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed(0..count::<u32>(triangles), 0, 0..1);
        }
        for (pipeline, strokes) in [
            (&pipelines.stroke, &buffers.strokes),
            (&pipelines.ghost, &buffers.guides),
            (&pipelines.stroke, &buffers.guides),
        ] {
            let Some(strokes) = strokes else { continue };
            pass.set_pipeline(pipeline);
            pass.set_vertex_buffer(0, strokes.slice(..));
            pass.draw(0..4, 0..count::<Stroke>(strokes));
        }
    }
}

fn count<T>(buffer: &Buffer) -> u32 {
    (buffer.size() / size_of::<T>() as u64) as u32
}

struct Pipelines {
    surface: RenderPipeline,
    stroke: RenderPipeline,
    ghost: RenderPipeline,
    frame: Buffer,
    bindings: wgpu::BindGroup,
}

impl Pipelines {
    fn new(target: &RenderContext) -> Self {
        let context = Context::get();
        let usage = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
        let frame = context.create_buffer_simple(None, size_of::<Frame>() as u64, usage);
        let group = context.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &[wgpu::BindGroupLayoutEntry {
                binding: 0,
                visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
                ty: wgpu::BindingType::Buffer {
                    ty: wgpu::BufferBindingType::Uniform,
                    has_dynamic_offset: false,
                    min_binding_size: None,
                },
                count: None,
            }],
        });
        let bindings = context.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &group,
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: frame.as_entire_binding() }],
        });
        let layout = context.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&group)],
            ..Default::default()
        });
        let module = context.device.create_shader_module(wgpu::include_wgsl!("shader.wgsl"));
        let pipeline =
            |solid, fragment, compare| pipeline(target, &layout, &module, solid, fragment, compare);
        Self {
            surface: pipeline(true, "surface_fragment", CompareFunction::Less),
            stroke: pipeline(false, "stroke_fragment", CompareFunction::LessEqual),
            ghost: pipeline(false, "ghost_fragment", CompareFunction::Greater),
            frame,
            bindings,
        }
    }
}

/// A pipeline for the triangles if `solid`, and else for strokes, each an instance of a rectangle.
fn pipeline(
    target: &RenderContext,
    layout: &wgpu::PipelineLayout,
    module: &wgpu::ShaderModule,
    solid: bool,
    fragment: &str,
    compare: CompareFunction,
) -> RenderPipeline {
    use wgpu::{PrimitiveTopology as Topology, VertexStepMode as Step};
    // Vertices and strokes have fields of the same types.
    const _: () = assert!(size_of::<Vertex>() == size_of::<Stroke>());
    let attributes =
        wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Unorm8x4, 3 => Float32];
    let (vertex, step_mode, topology) = match solid {
        true => ("surface_vertex", Step::Vertex, Topology::TriangleList),
        false => ("stroke_vertex", Step::Instance, Topology::TriangleStrip),
    };
    Context::get().create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(fragment),
        layout: Some(layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            buffers: &[Some(wgpu::VertexBufferLayout {
                array_stride: size_of::<Vertex>() as u64,
                step_mode,
                attributes: &attributes,
            })],
            compilation_options: Default::default(),
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(fragment),
            targets: &[Some(wgpu::ColorTargetState {
                format: target.surface_format,
                blend: (!solid).then_some(wgpu::BlendState::ALPHA_BLENDING),
                write_mask: wgpu::ColorWrites::COLOR,
            })],
            compilation_options: Default::default(),
        }),
        primitive: wgpu::PrimitiveState { topology, ..Default::default() },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: Context::depth_format(),
            depth_write_enabled: Some(solid),
            depth_compare: Some(compare),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: target.sample_count, ..Default::default() },
        multiview_mask: None,
        cache: None,
    })
}
