"""Ways to make this machine's driver behave like another."""

import moderngl

NAN = b"\xff"  # NaN as a float of any width, and the largest integer
GPU_NAME = "NVIDIA GeForce RTX 3060/PCIe/SSE2"


def fill_new_objects(patch, byte):
    """Have every texture and buffer that is made without data start full of this byte."""

    def texture_maker(make):
        def filled(ctx, size, components, data=None, **options):
            texture = make(ctx, size, components, data, **options)
            if data is None:
                texture.write(byte * len(texture.read()))
            return texture

        return filled

    def attachment_maker(make, is_depth):
        def filled(ctx, *arguments, **options):
            made = make(ctx, *arguments, **options)
            if getattr(made, "samples", 0) == 0:
                target = ctx.framebuffer((), made) if is_depth else ctx.framebuffer(made)
                target.clear(*[byte[0] / 255] * 4, depth=byte[0] / 255)
                target.release()
            return made

        return filled

    def buffer(ctx, data=None, *, reserve=0, **options):
        return make_buffer(ctx, byte * reserve if data is None else data, **options)

    def orphan(buffer, size=-1):
        make_orphan(buffer, size)
        buffer.write(byte * buffer.size)

    context = moderngl.Context
    make_buffer, make_orphan = context.buffer, moderngl.Buffer.orphan
    patch.setattr(context, "buffer", buffer)
    patch.setattr(moderngl.Buffer, "orphan", orphan)
    for name in ("texture", "texture_array", "texture3d"):
        patch.setattr(context, name, texture_maker(getattr(context, name)))
    for name in ("renderbuffer", "depth_renderbuffer", "depth_texture"):
        patch.setattr(context, name, attachment_maker(getattr(context, name), "depth" in name))


def call_it_a_gpu(patch):
    """New contexts report a GPU's name, and so get the shader text that hardware gets."""
    create = moderngl.create_context

    def renamed(*arguments, **options):
        ctx = create(*arguments, **options)
        ctx.info["GL_RENDERER"] = GPU_NAME
        return ctx

    patch.setattr(moderngl, "create_context", renamed)
