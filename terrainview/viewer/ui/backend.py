"""Draws Dear ImGui's lists with moderngl, on the texture protocol of ImGui 1.92."""

import ctypes
from collections.abc import Sequence

import moderngl
from imgui_bundle import imgui

from terrainview.gpu.programs import Programs
from terrainview.gpu.targets import release

_Status = imgui.ImTextureStatus


def memory_at(address: int, size: int) -> memoryview:
    return memoryview((ctypes.c_ubyte * size).from_address(address))


class Backend:
    def __init__(self, ctx: moderngl.Context, programs: Programs) -> None:
        assert imgui.INDEX_SIZE == 4
        self._ctx, self._programs = ctx, programs
        self._vertices = ctx.buffer(reserve=imgui.VERTEX_SIZE, dynamic=True)
        self._indices = ctx.buffer(reserve=imgui.INDEX_SIZE, dynamic=True)
        self._content = [(self._vertices, "2f 2f 4f1", "position", "corner_uv", "corner_color")]
        self._atlases: dict[int, moderngl.Texture] = {}
        self._borrowed: dict[int, moderngl.Texture] = {}
        imgui.get_io().backend_flags |= imgui.BackendFlags_.renderer_has_textures
        platform, largest = imgui.get_platform_io(), ctx.info["GL_MAX_TEXTURE_SIZE"]
        platform.renderer_texture_max_width = platform.renderer_texture_max_height = largest

    def reference(self, texture: moderngl.Texture) -> imgui.ImTextureRef:
        """Name an sRGB-encoded texture to ImGui, for this frame. Its row 0 goes on top."""
        self._borrowed[texture.glo] = texture
        return imgui.ImTextureRef(texture.glo)

    def draw(
        self,
        lists: Sequence[imgui.ImDrawList],
        target: moderngl.Framebuffer,
        size: tuple[int, int],
        left: int = 0,
        rows: tuple[int, int] | None = None,
    ) -> None:
        """Draw on a target of `size` pixels, which shows the window from `left` onwards. With
        `rows`, only from the first of them up to the second."""
        self.update_atlases()
        target.use()
        target.viewport = (0, 0, *size)
        self._ctx.enable_only(moderngl.BLEND)
        self._ctx.blend_equation = moderngl.FUNC_ADD, moderngl.FUNC_ADD
        self._ctx.blend_func = moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA
        for commands in lists:
            self._draw_list(commands, target, size, left, rows or (0, size[1]))
        # Left on, it would also clip the next clear of any other framebuffer: moderngl ignores it.
        target.scissor = None  # type: ignore[assignment]
        self._ctx.enable_only(moderngl.NOTHING)

    def update_atlases(self) -> None:
        """Until then, a list's commands may not know their textures."""
        for atlas in imgui.get_platform_io().textures:
            if atlas.status != _Status.ok:
                self._update(atlas)

    def end_frame(self) -> None:
        self._borrowed.clear()

    def _draw_list(
        self,
        commands: imgui.ImDrawList,
        target: moderngl.Framebuffer,
        size: tuple[int, int],
        shift: int,
        rows: tuple[int, int],
    ) -> None:
        vertices, indices = commands.vtx_buffer, commands.idx_buffer
        if not indices.size():
            return
        for buffer, address, length in (
            (self._vertices, vertices.data_address(), vertices.size() * imgui.VERTEX_SIZE),
            (self._indices, indices.data_address(), indices.size() * imgui.INDEX_SIZE),
        ):
            buffer.orphan(length)
            buffer.write(memory_at(address, length))
        program = self._programs.get("viewer/imgui.frag", vertex="viewer/imgui.vert")
        width, height = size
        for command in commands.cmd_buffer:
            clip = command.clip_rect
            left, top = max(int(clip.x) - shift, 0), max(int(clip.y), rows[0])
            right, bottom = min(int(clip.z) - shift, width), min(int(clip.w), rows[1])
            if right > left and bottom > top and command.elem_count:
                name = command.get_tex_id()
                image = self._atlases.get(name) or self._borrowed[name]
                target.scissor = (left, height - bottom, right - left, bottom - top)
                program.draw(
                    {"region": (shift, 0, width, height), "image": image},
                    self._content,
                    self._indices,
                    vertices=command.elem_count,
                    first=command.idx_offset,
                )

    def _update(self, atlas: imgui.ImTextureData) -> None:
        if atlas.status == _Status.want_create:
            texture = self._ctx.texture((atlas.width, atlas.height), 4, atlas.get_pixels_array())
            self._atlases[texture.glo] = texture
            atlas.set_tex_id(texture.glo)
            atlas.set_status(_Status.ok)
        elif atlas.status == _Status.want_updates:
            self._atlases[atlas.tex_id].write(atlas.get_pixels_array())
            atlas.set_status(_Status.ok)
        elif atlas.status == _Status.want_destroy:
            self._atlases.pop(atlas.tex_id).release()
            atlas.set_tex_id(0)
            atlas.set_status(_Status.destroyed)

    def release(self) -> None:
        release(self._vertices, self._indices, *self._atlases.values())
