"""Who someone is, what their role allows, and how much they may ask for."""
